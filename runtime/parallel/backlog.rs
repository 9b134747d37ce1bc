//! What a chunk holds back until its turn: its additions and its output, in the order of both.

use alloc::vec::Vec;
use core::ptr::null_mut;

use super::{Job, timings};
use crate::io::output::{self, Effect};

#[derive(Clone, Default)]
pub struct Backlog {
    /// Whole words, which only the loop's function understands.
    pub additions: Vec<u64>,
    events: Vec<Event>,
    text: Vec<u8>,
}

#[derive(Clone)]
struct Event {
    effect: Effect,
    /// The number of words of additions that come before it.
    after: usize,
    /// The number of its bytes in `text`.
    size: usize,
}

impl Backlog {
    /// In bytes.
    pub fn size(&self) -> usize {
        size_of_val(&self.additions[..]) + size_of_val(&self.events[..]) + self.text.len()
    }

    pub fn clear(&mut self) {
        self.additions.clear();
        self.events.clear();
        self.text.clear();
    }

    pub fn add_output(&mut self, effect: Effect, bytes: &[u8], line_end: bool) {
        let (after, size) = (self.additions.len(), bytes.len() + usize::from(line_end));
        self.text.extend_from_slice(bytes);
        self.text.extend(line_end.then_some(b'\n'));
        match self.events.last_mut() {
            Some(last) if last.effect == effect && last.after == after => last.size += size,
            _ => self.events.push(Event { effect, after, size }),
        }
    }

    /// # Safety
    /// It is the turn of the chunk that made this backlog, which is not replayed again.
    pub unsafe fn replay(&self, job: &Job) {
        let add = |words: &[u64]| {
            let [from, to] = [words.as_ptr_range().start, words.as_ptr_range().end]
                .map(|address| address.expose_provenance() as u64);
            if from < to {
                // SAFETY: the loop's function wrote these words, as whole additions.
                unsafe { (job.function)(job.environment, from, to, null_mut()) };
            }
        };
        timings::IN_ORDER.add_time_of(|| {
            let (mut added, mut text) = (0, &self.text[..]);
            for &Event { effect, after, size } in &self.events {
                add(&self.additions[added..after]);
                output::perform(effect, &text[..size], false);
                (added, text) = (after, &text[size..]);
            }
            add(&self.additions[added..]);
        });
    }
}
