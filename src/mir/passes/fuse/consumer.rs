//! Uses of an array that need one element at a time: a loop over it, its length, or one element.

use std::ops::Range;

use super::mentions;
use super::producer::growth;
use crate::abi;
use crate::mir::StatementKind::{Branch, Check, Label, Let, LoopEnd, Unreachable};
use crate::mir::{self, *};
use crate::tree::{Domain, Intrinsic, Primitive, Relation};
use crate::types::Type;

pub struct Consumer {
    /// What the fused loop replaces.
    pub statements: Range<usize>,
    pub element: Option<Local>,
    /// The number of elements before this one. `each` adds to it.
    pub counter: Local,
    pub each: Vec<Statement>,
    /// What follows the last element.
    pub finally: Vec<Statement>,
    /// An array that wanted room for as many elements as there are.
    pub reserves: Option<Place>,
}

impl Consumer {
    /// Also removes the uses of the array's length that nothing needs.
    pub fn of(function: &mut Function, array: Local) -> Option<Consumer> {
        let reserves = remove_idle_lengths(function, array);
        let consumer = match mentions(function, array)[..] {
            [only] => count(function, only)?,
            [check, read] if read == check + 1 => pick(function, check, array)?,
            [length, read] => walk(function, length, read)?,
            _ => return None,
        };
        Some(Consumer { reserves, ..consumer })
    }
}

/// Returns the array that a length was only used to make room in.
fn remove_idle_lengths(function: &mut Function, array: Local) -> Option<Place> {
    let mut reserves = None;
    for position in mentions(function, array).into_iter().rev() {
        let Some(length) = length_of_whole(&function.body[position].kind) else { continue };
        if !Usage::of(function).is_fixed(length) {
            continue;
        }
        match mentions(function, length)[..] {
            [] if !is_index(function, length) => _ = function.body.remove(position),
            [next] if next == position + 1 && !is_index(function, length) => {
                if let Some((target, _)) = growth(&function.body[next].kind, Intrinsic::Reserve) {
                    reserves = Some(target.clone()).filter(|it| it.path.is_empty());
                    function.body.drain(position..=next);
                }
            }
            _ => {}
        }
    }
    reserves
}

fn is_index(function: &Function, local: Local) -> bool {
    let is_in = |place: &Place, _| place.index_locals().any(|index| index == local);
    function.body.iter().any(|statement| statement.kind.any_place(is_in))
}

fn length_of_whole(statement: &StatementKind) -> Option<Local> {
    match statement {
        Let(length, Rvalue::Query(Query::Length, array)) if array.path.is_empty() => Some(*length),
        _ => None,
    }
}

/// The loop that lowering makes of `for`. One that never comes round has no `LoopEnd`.
fn walk(function: &mut Function, start: usize, read: usize) -> Option<Consumer> {
    let body = &function.body;
    let length = length_of_whole(&body[start].kind)?;
    let kinds: Vec<&StatementKind> = body[start + 1..=read].iter().map(|it| &it.kind).collect();
    let [
        Let(counter, Rvalue::Use(first)),
        head,
        Let(..),
        Branch { otherwise: exit, .. },
        Label(_),
        Let(element, Rvalue::Use(Operand::Copy(place))),
    ] = kinds[..]
    else {
        return None;
    };
    let (counter, element, exit, head) = (*counter, *element, *exit, head.label()?);
    // Only the loop over an array reads an element without a check, and with a length of its own.
    let is_walk = first.as_integer() == Some(0)
        && place.path == [Projection::Element(Index::Local(counter))]
        && mentions(function, length).last() == Some(&(start + 3));
    let end =
        (read..body.len()).find(|&at| body[at].kind.label() == Some(exit)).filter(|_| is_walk)?;
    let (mut each, span) = (body[read + 1..end].to_vec(), body[start].span);
    if each.pop_if(|last| matches!(last.kind, LoopEnd(it) if it == head)).is_none() {
        // The rest of the producer must still look reachable.
        let [then, otherwise] = ["first", "never"].map(|name| function.add_label(name));
        let branch = Branch { condition: Operand::bool(true), then, otherwise, likely: true };
        each.splice(0..0, [branch, Label(then)].map(|kind| Statement { kind, span }));
        each.push(Statement { kind: Label(otherwise), span });
    }
    let is_left_early =
        function.body[read..end].iter().any(|it| it.kind.targets().any(|to| to == exit));
    let statements = start..end + usize::from(!is_left_early);
    Some(Consumer {
        statements,
        element: Some(element),
        counter,
        each,
        finally: Vec::new(),
        reserves: None,
    })
}

/// `#array`
fn count(function: &mut Function, position: usize) -> Option<Consumer> {
    let Statement { kind, span } = function.body[position].clone();
    let (length, counter) = (length_of_whole(&kind)?, function.add_temporary(Type::INT));
    Some(Consumer {
        statements: position..position + 1,
        element: None,
        counter,
        each: vec![Statement { kind: increment(counter), span }],
        finally: vec![Statement { kind: Let(length, Rvalue::Use(counter.into())), span }],
        reserves: None,
    })
}

/// `array[index]`
fn pick(function: &mut Function, start: usize, array: Local) -> Option<Consumer> {
    let (Check(mir::Check::Bounds(whole, index)), Let(result, Rvalue::Use(Operand::Copy(part)))) =
        (function.body[start].kind.clone(), function.body[start + 1].kind.clone())
    else {
        return None;
    };
    let is_int = match &index {
        Operand::Constant(constant) => constant.ty() == Type::INT,
        _ => function.variable(index.as_local()?).ty == Type::INT,
    };
    if !is_int
        || whole != array.into()
        || part != whole.project(Projection::Element(index.as_index()?))
    {
        return None;
    }
    let types = [function.variable(result).ty, Type::INT, Type::BOOL, Type::NEVER];
    let [element, counter, is_found, never] = types.map(|ty| function.add_temporary(ty));
    let [then, otherwise, found] = ["pick", "skip", "picked"].map(|name| function.add_label(name));
    let equal = Primitive::Compare(Domain::Signed, Relation::Equal);
    let each = vec![
        Let(is_found, Rvalue::Binary(equal, counter.into(), index.clone(), Overflow::Wrap)),
        Branch { condition: is_found.into(), then, otherwise, likely: false },
        Label(then),
        Let(result, Rvalue::Use(element.into())),
        StatementKind::Jump(found),
        Label(otherwise),
        increment(counter),
    ];
    let arguments = [index, counter.into()].map(Argument::Borrowed).into();
    let fault = Rvalue::Call(Callee::Runtime(abi::function("fault_index")?), arguments);
    let span = function.body[start].span;
    let [each, finally] = [each, vec![Let(never, fault), Unreachable, Label(found)]]
        .map(|kinds| kinds.into_iter().map(|kind| Statement { kind, span }).collect());
    Some(Consumer {
        statements: start..start + 2,
        element: Some(element),
        counter,
        each,
        finally,
        reserves: None,
    })
}

fn increment(counter: Local) -> StatementKind {
    Let(counter, Rvalue::Binary(Primitive::Add, counter.into(), Operand::int(1), Overflow::Wrap))
}
