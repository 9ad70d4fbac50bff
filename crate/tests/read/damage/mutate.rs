//! Damage that knows how files are made: of lines, words, numbers in text, and binary fields.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 -0 -1 3 0.5 255 65536 2147483648 4294967295 4294967297 18446744073709551615 1e6 -1e9 1e11 \
    1e19 1e38 1e154 1e308 -1e308 1e-9 1e-160 1e-320 NaN inf é ";
/// Counts at which sums and products wrap, with 32 bits or with 64.
const COUNTS: [u64; 12] =
    [0, 1, 2, 0xff, 0x7fff, 1 << 24, 0x1555_5556, 1 << 31, 0xffff_ffff, (1 << 32) + 1, 1 << 63, u64::MAX];
const REALS: [f64; 8] = [f64::NAN, f64::INFINITY, f64::MAX, 3e38, -1e30, 1e11, 1e-30, -1.0];

pub fn pick<T: Clone>(choices: &[T], random: &mut Rng) -> T {
    choices[random.u32(..choices.len() as u32) as usize].clone()
}

/// The file cut off at some 200 places.
pub fn cuts(original: Vec<u8>) -> impl Iterator<Item = Vec<u8>> {
    (0..original.len()).step_by(1 + original.len() / 200).map(move |length| original[..length].to_vec())
}

pub fn copies(original: Vec<u8>, count: u64) -> impl Iterator<Item = Vec<u8>> {
    (0..count).map(move |seed| mutated(&original, &mut Rng::with_seed(seed)))
}

pub fn mutated(original: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    // Mostly one change, so that the reader gets far.
    for _ in 0..pick(&[1, 1, 1, 2, 2, 4], random) {
        let (range, new) = change(&bytes, random);
        bytes.splice(range, new);
    }
    bytes
}

/// The run of such bytes at a place, or else the next.
fn run(bytes: &[u8], at: usize, belongs: impl Fn(u8) -> bool) -> Range<usize> {
    let within = bytes[at..].iter().position(|&byte| belongs(byte)).map_or(at, |offset| at + offset);
    let before = bytes[..within].iter().rev().take_while(|&&byte| belongs(byte)).count();
    within - before..within + bytes[within..].iter().take_while(|&&byte| belongs(byte)).count()
}

/// What to replace, and with what.
fn change(bytes: &[u8], random: &mut Rng) -> (Range<usize>, Vec<u8>) {
    // Headers hold the counts, so a third of all changes fall near the start.
    let mut place =
        || random.u32(..).rem_euclid(pick(&[300, u32::MAX, u32::MAX], random).min(bytes.len().max(1) as u32));
    let (at, other) = (place() as usize, place() as usize);
    let span = |length: usize| at..(at + length).min(bytes.len());
    let word = |at| run(bytes, at, |byte| byte.is_ascii_alphanumeric() || b"_$".contains(&byte));
    let number = |at| run(bytes, at, |byte| byte.is_ascii_digit() || b".-".contains(&byte));
    // Whole lines, or whole XML elements. A DXF's values take two lines each.
    let records = |at: usize, count: usize| {
        let end = if bytes.starts_with(b"<") { b'>' } else { b'\n' };
        let start = bytes[..at].iter().rposition(|&byte| byte == end).map_or(0, |last| last + 1);
        start..start + bytes[start..].split_inclusive(|&byte| byte == end).take(count).map(<[u8]>::len).sum::<usize>()
    };
    let count = pick(&[1, 1, 2, 2, 4, 12], random);
    match random.u32(..16) {
        0 => (span(1), vec![random.u8(..)]),
        1 => (span(1), bytes.get(at).map(|byte| byte ^ (1 << random.u8(..8))).into_iter().collect()),
        2 => (span(1), vec![pick(b"\n,; \t\"-.0", random)]),
        3 => (span(count * 4), Vec::new()),
        4 => (other..other, bytes[span(count * 4)].to_vec()),
        5 | 6 => {
            let mut field = match random.u32(..4) {
                0 => pick(&REALS, random).to_le_bytes().to_vec(),
                1 => (pick(&REALS, random) as f32).to_le_bytes().to_vec(),
                _ => pick(&COUNTS, random).to_le_bytes()[..pick(&[2, 4, 4, 8], random)].to_vec(),
            };
            if random.u32(..4) == 0 {
                field.reverse();
            }
            (span(field.len()), field)
        }
        7 => (records(at, count), Vec::new()),
        8 => (records(other, 0), bytes[records(at, count)].to_vec()),
        9 => (records(at, 0), bytes[records(at, count)].iter().take(400).copied().collect::<Vec<_>>().repeat(100)),
        10 => (word(at), bytes[word(other)].to_vec()),
        11 => (number(at), bytes[number(other)].to_vec()),
        12 => {
            let old: f64 = String::from_utf8_lossy(&bytes[number(at)]).parse().unwrap_or_default();
            (
                number(at),
                pick(&[old + 1.0, old - 1.0, -old, old * 1e3, old / 1e3, old + 1e-9], random).to_string().into(),
            )
        }
        _ => (number(at), pick(&NUMBERS.split(' ').collect::<Vec<_>>(), random).into()),
    }
}
