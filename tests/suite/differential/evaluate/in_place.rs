//! `match &`, `if let = &` and `for in &`. The generator hides the place's variable while the names
//! are in use, so each can hold a copy that is written back afterwards.

use super::place::Place;
use super::value::{Value, find};
use super::{Machine, Step, Stop};
use crate::differential::ast::{Action, Expr, Kind, Name, Pattern, Statement};

pub(super) fn is_subject(action: &Action, operands: &[Expr]) -> bool {
    matches!(action, Action::Match(_) | Action::If(_) | Action::ForEach(_))
        && matches!(operands[0].kind, Kind::Reference)
}

impl Machine<'_> {
    pub(super) fn in_place(&mut self, statement: &Statement) -> Step<()> {
        let Statement { action, operands, blocks, .. } = statement;
        let mut subject = operands[0].operands[0].clone();
        if let Kind::Lookup = subject.kind {
            if !self.value(&subject)?.truth() {
                return self.block(blocks.get(1).ok_or(Stop::Abandon)?);
            }
            subject.kind = Kind::Entry;
        }
        let place = self.place(&subject)?;
        let value = self.load(&place)?;
        let (pattern, body) = match action {
            Action::ForEach(names) => return self.each_in_place(names, &place, &blocks[0]),
            Action::If(Some(name)) if matches!(subject.kind, Kind::Entry) => {
                (&Pattern::Bind(*name), &blocks[0])
            }
            Action::If(Some(name)) => (&Pattern::Present(*name), &blocks[0]),
            Action::Match(patterns) => {
                self.state.line = None;
                let arm = self.select(&value, patterns.iter().zip(&operands[1..]))?;
                (&patterns[arm], &blocks[arm])
            }
            _ => return Err(Stop::Abandon),
        };
        if !self.matches(pattern, &value)? {
            return self.block(&blocks[1]);
        }
        // An assignment to the place ends the names.
        let replaces = |statement: &Statement| match &statement.operands[..] {
            [change @ Expr { kind: Kind::Assign, .. }] => change.root() == subject.root(),
            _ => false,
        };
        let (with_names, rest) =
            body.split_at(body.iter().position(replaces).unwrap_or(body.len()));
        let outcome = self.block(with_names);
        let changed = self.written_back(pattern, value);
        self.store(&place, changed)?;
        outcome.and_then(|()| self.block(rest))
    }

    fn written_back(&self, pattern: &Pattern, value: Value) -> Value {
        let all = |patterns: &[Pattern], parts: Vec<Value>| {
            patterns.iter().zip(parts).map(|(it, part)| self.written_back(it, part)).collect()
        };
        match (pattern, value) {
            (Pattern::Bind(name), _) => self.state.frame[name].clone(),
            (Pattern::Present(name), _) => Value::optional(Some(self.state.frame[name].clone())),
            (Pattern::Tuple(patterns), Value::Tuple(parts)) => Value::Tuple(all(patterns, parts)),
            (Pattern::Variant(_, _, patterns), Value::Variant(name, parts)) => {
                Value::Variant(name, all(patterns, parts))
            }
            (_, value) => value,
        }
    }

    fn each_in_place(&mut self, names: &[Name], place: &Place, body: &[Statement]) -> Step<()> {
        let pairs = match self.load(place)? {
            Value::Map(entries) => entries,
            array => (0..).map(Value::count).zip(array.into_items()).collect(),
        };
        let part = names[names.len() - 1];
        for (key, value) in pairs {
            self.bind(names[0], key.clone());
            self.bind(part, value);
            let goes_on = self.pass(body);
            let (mut whole, changed) = (self.load(place)?, self.state.frame[&part].clone());
            match &mut whole {
                Value::Array(items) => items[key.integer() as usize] = changed,
                Value::Map(entries) => {
                    let position = find(entries, &key).ok_or(Stop::Abandon)?;
                    entries[position].1 = changed;
                }
                _ => return Err(Stop::Abandon),
            }
            self.store(place, whole)?;
            if !goes_on? {
                break;
            }
        }
        Ok(())
    }
}
