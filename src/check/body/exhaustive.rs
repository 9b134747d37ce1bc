//! Finds a value that no arm of a `match` covers, by Maranget's method ("Warnings for pattern
//! matching", 2007): split on the first column, and go on with the rows that fit each case.

use std::collections::BTreeSet;

use crate::types::{Type, TypeKind, Types};

/// The problem is NP-hard, so the search gives up after looking at this many patterns.
const MAX_STEPS: usize = 20_000_000;

/// The values that a pattern is certain to match.
pub enum Shape {
    Anything,
    Case(Case, Vec<Shape>),
    /// Integers, `bool`s or `char`s from the first to the second.
    Range(i128, i128),
    Either(Vec<Shape>),
    /// Some values of a type that has too many to list, such as one string.
    Unknown,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Case {
    Variant(usize),
    Tuple,
    Null,
    Present,
    /// A run of numbers that no pattern divides, by its first.
    From(i128),
}

pub enum Verdict {
    Complete,
    /// A pattern for values that are left.
    Missing(String),
    TooComplex,
}

/// The columns are stored last first, so that the first is cheap to replace.
type Row<'s> = Vec<&'s Shape>;

struct Search<'t> {
    types: &'t Types,
    steps: usize,
}

struct OutOfSteps;

pub fn check(types: &Types, ty: Type, arms: &[Shape]) -> Verdict {
    let rows = arms.iter().map(|shape| vec![shape]).collect();
    match (Search { types, steps: 0 }).missing(rows, &[ty]) {
        Ok(None) => Verdict::Complete,
        Ok(Some(columns)) => Verdict::Missing(columns.concat()),
        Err(OutOfSteps) => Verdict::TooComplex,
    }
}

fn is_anything(shape: &Shape) -> bool {
    matches!(shape, Shape::Anything)
}

/// Takes the first column off each row, with one row for each alternative there.
fn split_heads<'s>(rows: Vec<Row<'s>>) -> Vec<(&'s Shape, Row<'s>)> {
    let mut heads = Vec::new();
    for mut row in rows {
        let mut pending = Vec::from_iter(row.pop());
        while let Some(head) = pending.pop() {
            match head {
                Shape::Either(alternatives) => pending.extend(alternatives),
                _ => heads.push((head, row.clone())),
            }
        }
    }
    heads
}

/// The rest of a row and the parts of its head, if that admits `case`.
fn specialize<'s>(head: &'s Shape, rest: &Row<'s>, case: Case, parts: usize) -> Option<Row<'s>> {
    let mut row = match (head, case) {
        (Shape::Case(own, _), _) if *own == case => rest.clone(),
        (Shape::Range(low, high), Case::From(first)) if (*low..=*high).contains(&first) => {
            rest.clone()
        }
        (Shape::Anything, _) => rest.clone(),
        _ => return None,
    };
    match head {
        Shape::Case(_, shapes) => row.extend(shapes.iter().rev()),
        _ => row.extend(std::iter::repeat_n(&Shape::Anything, parts)),
    }
    Some(row)
}

impl Search<'_> {
    /// Patterns for values of `columns` that no row matches.
    fn missing(
        &mut self,
        rows: Vec<Row>,
        columns: &[Type],
    ) -> Result<Option<Vec<String>>, OutOfSteps> {
        self.spend(rows.len() * columns.len())?;
        if rows.iter().any(|row| row.iter().copied().all(is_anything)) {
            return Ok(None);
        }
        let Some((&ty, rest)) = columns.split_last() else { return Ok(Some(Vec::new())) };
        let heads = split_heads(rows);
        let cases = self.cases(ty, &heads);
        if cases.is_empty() {
            let rows = heads.into_iter().filter(|(head, _)| is_anything(head)).map(|(_, row)| row);
            let found = self.missing(rows.collect(), rest)?;
            return Ok(found.map(|columns| [columns, vec!["_".to_owned()]].concat()));
        }
        for case in cases {
            self.spend(heads.len() / 16)?;
            let parts = self.parts(ty, case);
            let rows =
                heads.iter().filter_map(|(head, row)| specialize(head, row, case, parts.len()));
            let columns: Vec<_> = rest.iter().chain(parts.iter().rev()).copied().collect();
            if let Some(mut found) = self.missing(rows.collect(), &columns)? {
                let mut parts = found.split_off(rest.len());
                parts.reverse();
                found.push(self.spell(ty, case, &parts));
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn spend(&mut self, steps: usize) -> Result<(), OutOfSteps> {
        self.steps += steps + 1;
        if self.steps > MAX_STEPS { Err(OutOfSteps) } else { Ok(()) }
    }

    /// The cases that make up `ty`; none if the heads do not tell its values apart.
    fn cases(&self, ty: Type, heads: &[(&Shape, Row)]) -> Vec<Case> {
        if heads.iter().all(|(head, _)| matches!(head, Shape::Anything | Shape::Unknown)) {
            return Vec::new();
        }
        let (first, last) = match self.types.kind(ty) {
            TypeKind::Enum(_) => {
                return (0..self.types.variants(ty).len()).map(Case::Variant).collect();
            }
            TypeKind::Tuple(_) => return vec![Case::Tuple],
            TypeKind::Optional(_) => return vec![Case::Null, Case::Present],
            TypeKind::Bool | TypeKind::Number(_) if let Some(values) = ty.range() => {
                values.into_inner()
            }
            _ => return Vec::new(),
        };
        let mut starts = BTreeSet::from([first, 0]);
        for (head, _) in heads {
            if let Shape::Range(low, high) = head {
                starts.extend([*low, high + 1]);
            }
        }
        // A small number makes a better example than the most negative one.
        let starts = starts.range(0..=last).chain(starts.range(first..0).rev());
        starts.map(|&start| Case::From(start)).collect()
    }

    fn parts(&self, ty: Type, case: Case) -> Vec<Type> {
        match case {
            Case::Variant(at) => self.types.variants(ty)[at].payload.clone(),
            Case::Tuple | Case::Present => self.types.kind(ty).parts(),
            Case::Null | Case::From(_) => Vec::new(),
        }
    }

    fn spell(&self, ty: Type, case: Case, parts: &[String]) -> String {
        let list = format!("({})", parts.join(", "));
        match (case, self.types.kind(ty)) {
            (Case::Variant(at), TypeKind::Enum(nominal)) => {
                let name = &self.types.variants(ty)[at].name;
                let is_result = self.types.result_parts(ty).is_some();
                let owner = if is_result { "" } else { &format!("{}::", nominal.name) };
                format!("{owner}{name}{}", if parts.is_empty() { "" } else { &list })
            }
            (Case::Null, _) => "null".into(),
            (Case::Present, _) => format!("?{}", parts[0]),
            (Case::From(value), TypeKind::Bool) => (value != 0).to_string(),
            (Case::From(value), _) => value.to_string(),
            _ => list,
        }
    }
}
