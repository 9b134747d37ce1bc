//! The shape of a function's control flow, by position in its body.

use std::ops::Range;

use super::{Function, Label, StatementKind};

pub struct Outline {
    labels: Vec<usize>,
    /// For each statement that defines a label, the first position that jumps to it.
    first_jumps: Vec<usize>,
    /// The `LoopStart` and `LoopEnd` of each loop, in the order of their starts.
    loops: Vec<Range<usize>>,
}

impl Outline {
    pub fn of(function: &Function) -> Outline {
        let labels = function.label_positions();
        let (mut first_jumps, mut loops) = (vec![usize::MAX; function.body.len()], Vec::new());
        for (position, statement) in function.body.iter().enumerate().rev() {
            statement.kind.targets().for_each(|label| first_jumps[labels[label.0]] = position);
            if let StatementKind::LoopEnd(head) = statement.kind {
                loops.push(labels[head.0]..position);
            }
        }
        loops.sort_by_key(|range| range.start);
        Outline { labels, first_jumps, loops }
    }

    pub fn position(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    /// The statements right after `position` that control reaches only through it, at most `most`.
    pub fn dominated(&self, position: usize, most: usize) -> Range<usize> {
        let end = self.first_jumps.len().min(position.saturating_add(most));
        let mut later = position + 1..end;
        position + 1..later.find(|&later| self.first_jumps[later] < position).unwrap_or(end)
    }

    /// Whether `later` comes after `earlier`, and control reaches it only through there.
    pub fn dominates(&self, earlier: usize, later: usize) -> bool {
        earlier < later && self.first_jumps[earlier + 1..=later].iter().all(|&at| at >= earlier)
    }

    /// The outermost loop that starts at `from` or later and holds `position`.
    pub fn loop_entered(&self, from: usize, position: usize) -> Option<Range<usize>> {
        let later = &self.loops[self.loops.partition_point(|range| range.start < from)..];
        let mut started = later.iter().take_while(|range| range.start <= position);
        started.find(|range| range.end >= position).cloned()
    }

    /// Whatever runs between `from` and `to` lies before this position. It is past `to` if a loop
    /// can bring control back there.
    pub fn horizon(&self, from: usize, to: usize) -> usize {
        self.loop_entered(from, to).map_or(to, |range| range.end)
    }
}
