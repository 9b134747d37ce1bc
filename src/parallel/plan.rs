//! Sorts the outer variables of a parallel loop by what its body does with them.

use super::errors::{self, Conflict};
use super::path::{Path, Selector};
use super::uses::{Kind, Use, Uses};
use crate::diagnostic::Diagnostic;
use crate::tree::Local;
use crate::types::Types;

pub struct Context<'f> {
    pub locals: &'f [Local],
    pub types: &'f Types,
}

/// No path here overlaps one that is written.
#[derive(Default)]
pub struct Plan {
    /// The arrays of which each iteration touches only its own element.
    pub owned: Vec<Path>,
    /// The variables that are only added to.
    pub sums: Vec<Path>,
    pub read: Vec<Path>,
}

impl Plan {
    pub fn of(uses: &Uses, context: &Context) -> Result<Plan, Vec<Diagnostic>> {
        let keyword = uses.parallel.keyword;
        let exits = uses.exits.iter().map(|&(exit, span)| errors::exit(exit, span, keyword));
        let (mut plan, mut errors) = (Plan::default(), Vec::from_iter(exits));
        let written = written_variables(&uses.all);
        for variable in &written {
            let all: Vec<&Use> = uses.all.iter().filter(|it| it.path.overlaps(variable)).collect();
            if let Some(array) = owned_array(&all) {
                plan.owned.push(array);
            } else if all.iter().all(|it| it.kind == Kind::Addition) {
                plan.sums.push(variable.clone());
            } else {
                errors.push(conflict(&all, context));
            }
        }
        let is_apart = |path: &Path| !written.iter().any(|variable| variable.overlaps(path));
        for Use { path, .. } in uses.all.iter().filter(|it| is_apart(&it.path)) {
            let mut prefixes = (0..=path.selectors.len()).map(|length| path.prefix(length));
            let widest = prefixes.find(is_apart).expect("the whole path is apart");
            if !plan.read.contains(&widest) {
                plan.read.push(widest);
            }
        }
        if errors.is_empty() { Ok(plan) } else { Err(errors) }
    }
}

fn writes(it: &Use) -> bool {
    matches!(it.kind, Kind::Write | Kind::Addition)
}

/// No two overlap: those that would are joined into what holds both.
fn written_variables(uses: &[Use]) -> Vec<Path> {
    let mut found: Vec<Path> = Vec::new();
    for mut variable in uses.iter().filter(|it| writes(it)).map(|it| it.path.variable()) {
        while let Some(position) = found.iter().position(|other| other.overlaps(&variable)) {
            variable = variable.common_start(&found.remove(position));
        }
        found.push(variable);
    }
    found
}

/// No iteration changes the length of an owned array, so all may read it.
fn keeps_to(array: &Path, it: &Use) -> bool {
    it.path.own_array().as_ref() == Some(array) || it.kind == Kind::Length && it.path == *array
}

fn owned_array(uses: &[&Use]) -> Option<Path> {
    let array = uses.iter().find(|it| writes(it))?.path.own_array()?;
    uses.iter().all(|it| keeps_to(&array, it)).then_some(array)
}

/// Finds the two uses of a variable that best show why it fits none of the three roles.
fn conflict(uses: &[&Use], context: &Context) -> Diagnostic {
    let find = |test: &dyn Fn(&Use) -> bool| uses.iter().copied().find(|it| test(it));
    let is_stray = |it: &Use| it.kind == Kind::Write && it.path.own_array().is_none();
    let own_write = find(&|it| writes(it) && it.path.own_array().is_some());
    let (conflict, write, other) = if let Some(write) = own_write {
        let array = write.path.own_array().expect("it was chosen for that");
        (Conflict::NotOwn, write, find(&|it| !keeps_to(&array, it)))
    } else if let Some(write) = find(&is_stray) {
        let is_whole = write.path.selectors.iter().all(|it| matches!(it, Selector::Field(_)));
        let conflict = if is_whole { Conflict::Overwrite } else { Conflict::OverwritePart };
        (conflict, write, find(&|it| it.span != write.span))
    } else {
        let addition = find(&writes).expect("the variable is written");
        (Conflict::Looks, addition, find(&|it| !writes(it)))
    };
    let name = write.path.name(context.locals, context.types);
    let declaration = context.locals[write.path.root.0 as usize].span;
    errors::conflict(conflict, &name, write, other, declaration)
}
