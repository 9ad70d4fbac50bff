//! The words and numbers of a title, a comment or a column's name.

use super::text;

#[derive(Debug, PartialEq)]
pub enum Token {
    /// In lower case.
    Word(String),
    Number(f64),
    /// An opening bracket.
    Open,
    /// Any other mark that parts one thing from the next.
    Stop,
}

/// In lower case. "PosX" is two words, as "pos_x" and "X坐标" are.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for letter in text.chars().take(200).map(narrow) {
        if (previous.is_lowercase() && letter.is_uppercase()) || (previous > '\u{2e80}') != (letter > '\u{2e80}') {
            spaced.push(' ');
        }
        spaced.push(letter);
        previous = letter;
    }
    spaced
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// East Asian text has full-width forms of ASCII.
fn narrow(letter: char) -> char {
    match letter {
        '！'..='～' => char::from_u32(letter as u32 - 0xfee0).unwrap_or(letter),
        _ => letter,
    }
}

/// A comma between digits is a decimal mark, so cells must be parted by something else.
pub fn tokens(text: &str) -> Vec<Token> {
    let letters: Vec<char> = text.chars().take(400).map(narrow).collect();
    let is_digit = |at: usize| letters.get(at).is_some_and(char::is_ascii_digit);
    let (mut found, mut piece) = (Vec::new(), String::new());
    for (at, &letter) in letters.iter().chain(&[' ']).enumerate() {
        let mark = match letter {
            '(' | '[' | '{' => Some(Token::Open),
            ',' if !(is_digit(at.wrapping_sub(1)) && is_digit(at + 1)) => Some(Token::Stop),
            ')' | ']' | '}' | '\t' | ';' | ':' | '=' | '|' => Some(Token::Stop),
            ' ' | '"' | '\u{a0}' => None,
            _ => {
                piece.push(letter);
                continue;
            }
        };
        let (number, rest) = leading_number(&piece).map_or((None, &*piece), |(number, rest)| (Some(number), rest));
        found.extend(number.map(Token::Number));
        found.extend(words(rest).into_iter().map(Token::Word).chain(mark));
        piece.clear();
    }
    found
}

/// The number of "0.1um" or "1/100", and the letters after it.
fn leading_number(piece: &str) -> Option<(f64, &str)> {
    let digits = piece.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let fraction = || digits.split_once('/').and_then(|(over, under)| Some(text::finite(over)? / text::finite(under)?));
    Some((text::finite(digits).or_else(fraction)?, &piece[digits.len()..]))
}

/// Whether a word is one of a list's, which has bars between.
pub fn among(word: &str, list: &str) -> bool {
    list.split('|').any(|own| own == word)
}
