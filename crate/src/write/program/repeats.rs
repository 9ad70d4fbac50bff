//! Finds stretches of a program's text that come again, so that they can be written once and called.
//!
//! A layer that comes again starts elsewhere on its loops. So the text is cut where its own content says, which is
//! at the same places wherever it starts.

use std::ops::Range;

use hashbrown::HashMap;

/// How many moves a stretch has, on average. Each is tried.
const LENGTHS: [u32; 3] = [12, 48, 192];
/// About what a call, and a routine's opening and end, take in bytes.
const CALL: usize = 12;
const FRAME: usize = 24;

/// The text of one move, and whether it may stand in a routine.
pub type Move = (String, bool);

pub struct Repeats {
    /// All the moves in order, each stretch with the routine that stands for it, if one does.
    pub stretches: Vec<(Range<usize>, Option<usize>)>,
    /// The moves of each.
    pub routines: Vec<Range<usize>>,
    saved: usize,
}

pub fn find(moves: &[Move], most_routines: usize) -> Repeats {
    let [first, others @ ..] = LENGTHS.map(|length| with_length(moves, length, most_routines));
    others.into_iter().fold(first, |best, other| if other.saved > best.saved { other } else { best })
}

fn with_length(moves: &[Move], length: u32, most_routines: usize) -> Repeats {
    let hash = |text: &str| text.bytes().fold(0u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let goes_on = |one: &Move, next: &Move| one.1 && next.1 && !(hash(&one.0) >> 8).is_multiple_of(length);
    // Each text with where it first stands and how often, and for each stretch which of those it is.
    let (mut known, mut texts, mut stretches) = (HashMap::new(), Vec::<(Range<usize>, usize)>::new(), Vec::new());
    let mut first = 0;
    for stretch in moves.chunk_by(goes_on) {
        let range = first..first + stretch.len();
        let number = *known.entry(stretch).or_insert(texts.len());
        texts.resize(texts.len().max(number + 1), (range.clone(), 0));
        texts[number].1 += 1;
        first = range.end;
        stretches.push((range, number));
    }
    let saving = |number: &usize| {
        let (own, uses) = (&moves[texts[*number].0.clone()], texts[*number].1);
        let bytes: usize = own.iter().filter(|own| own.1).map(|own| own.0.len()).sum();
        ((uses - 1) * bytes).saturating_sub(uses * CALL + FRAME)
    };
    let mut chosen: Vec<usize> = (0..texts.len()).filter(|number| saving(number) > 0).collect();
    chosen.sort_by_cached_key(|number| std::cmp::Reverse(saving(number)));
    chosen.truncate(most_routines);
    chosen.sort_unstable();
    Repeats {
        stretches: stretches.into_iter().map(|(range, number)| (range, chosen.binary_search(&number).ok())).collect(),
        routines: chosen.iter().map(|&number| texts[number].0.clone()).collect(),
        saved: chosen.iter().map(saving).sum(),
    }
}
