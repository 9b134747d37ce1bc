//! Deciding which line of a listing each comment goes above.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::notes::{Note, Notes, Position};
use super::selection::{Form, function_started_by};

/// A line of a listing that came from the user's source.
pub struct Site {
    pub position: Position,
    /// What the instruction is called, if this is IR: "sdiv", "icmp slt", or the callee of a call.
    pub mnemonic: Option<String>,
}

/// Adds comments to a listing, given the site of each of its lines. `marker` starts a comment.
pub fn with_comments(
    lines: &[(&str, Option<Site>)],
    form: Form,
    marker: &str,
    notes: &Notes,
) -> String {
    let mut listing = String::new();
    for function in lines.chunk_by(|_, (next, _)| function_started_by(next, form).is_none()) {
        let name = function_started_by(function[0].0, form).unwrap_or_default();
        // Line 0 marks code that the optimizer merged from several lines.
        let sites =
            function.iter().map(|(_, site)| site.as_ref().filter(|it| it.position.line > 0));
        let mut commentator = Commentator::new(notes, &name, sites.clone().flatten());
        for ((line, _), site) in function.iter().zip(sites) {
            for comment in site.map(|site| commentator.comments_at(site)).unwrap_or_default() {
                listing.extend([marker, " ", &comment, "\n"]);
            }
            listing.extend([line, "\n"]);
        }
    }
    listing
}

/// Walks one function.
struct Commentator<'a> {
    notes: &'a Notes<'a>,
    function: &'a str,
    /// The instructions that each position became.
    mnemonics: FxHashMap<Position, Vec<Option<&'a str>>>,
    /// The notes that no instruction is left for, in the order of the source.
    unplaced: VecDeque<(Position, &'a Note)>,
    /// The last line of the function's own source that has an instruction.
    last_line: u32,
    line: Option<Position>,
    /// What was said since the source line was last shown.
    said: FxHashSet<(u32, &'a str)>,
}

impl<'a> Commentator<'a> {
    fn new(
        notes: &'a Notes<'a>,
        function: &'a str,
        sites: impl Iterator<Item = &'a Site>,
    ) -> Commentator<'a> {
        let mut mnemonics: FxHashMap<Position, Vec<_>> = FxHashMap::default();
        sites.for_each(|site| {
            mnemonics.entry(site.position).or_default().push(site.mnemonic.as_deref())
        });
        let own = notes.of_function(function, &mnemonics.keys().copied().collect::<Vec<_>>());
        let unplaced = own.into_iter().filter(|(position, note)| {
            !note.annotation.is_operand && !mnemonics.contains_key(position)
        });
        let unplaced: VecDeque<_> = unplaced.collect();
        let file = unplaced.front().map(|(position, _)| position.file);
        let lines = mnemonics.keys().filter(|it| Some(it.file) == file).map(|it| it.line);
        let (last_line, said) = (lines.max().unwrap_or(0), FxHashSet::default());
        Commentator { notes, function, mnemonics, unplaced, last_line, line: None, said }
    }

    fn comments_at(&mut self, site: &Site) -> Vec<String> {
        let (position, mut comments) = (site.position, Vec::new());
        let is_due = |(at, _): &mut (Position, _)| {
            at.file == position.file
                && (at.line <= position.line || position.line == self.last_line)
        };
        let due: Vec<_> = std::iter::from_fn(|| self.unplaced.pop_front_if(is_due)).collect();
        for (at, note) in due {
            self.show_line(at, &mut comments);
            comments.push(note.comment(FOLDED));
        }
        self.show_line(position, &mut comments);
        for note in self.notes.at(position, self.function) {
            let Some(remark) = self.remark(note, site) else { continue };
            if self.said.insert((position.column, &note.annotation.text)) {
                comments.push(note.comment(remark));
            }
        }
        comments
    }

    /// What to add to a note if it belongs above this site, which is its own instruction's if the
    /// function has that.
    fn remark(&self, note: &Note, site: &Site) -> Option<&'static str> {
        let is_own = |mnemonic: Option<&str>| mnemonic.is_some_and(|it| note.is_about(it));
        let here = site.mnemonic.as_deref();
        if is_own(here) {
            return Some("");
        }
        let all = &self.mnemonics[&site.position];
        if note.annotation.is_operand || all.iter().any(|&mnemonic| is_own(mnemonic)) {
            return None;
        }
        // Such as these only serve the instruction that does the work.
        let is_work = |mnemonic: &Option<&str>| {
            !mnemonic.is_some_and(|it| ["load", "store", "ret", "br", "unreachable"].contains(&it))
        };
        match (here, all.iter().find(|it| is_work(it))) {
            (None, _) => Some(""),
            (_, Some(&first)) if first != here => None,
            (_, Some(_)) if self.notes.is_optimized => Some(REWRITTEN),
            _ => Some(FOLDED),
        }
    }

    fn show_line(&mut self, position: Position, comments: &mut Vec<String>) {
        let line = Position { column: 0, ..position };
        if self.line.replace(line) != Some(line) {
            self.said.clear();
            comments.push(self.notes.source_line(position));
        }
    }
}

const FOLDED: &str = " [folded]";
const REWRITTEN: &str = " [rewritten by the optimizer]";
