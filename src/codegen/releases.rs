//! Releases that need less than the general code for their type, going by the statements around
//! them. LLVM would find this too, but only after inlining that code at each `try` and `match`.

use super::unit::Unit;
use crate::mir::{Function, Operand, Place, Projection, Rvalue, StatementKind};

/// How many statements to look through.
const REACH: usize = 16;

/// The places that the release of `place`, at this position in the body, must really release.
pub(super) fn needed(
    unit: &Unit,
    function: &Function,
    position: usize,
    place: &Place,
) -> Vec<Place> {
    let mut later = function.body[position..].iter().take(REACH).map(|statement| &statement.kind);
    match later.find(|kind| !matches!(kind, StatementKind::Release(_))) {
        Some(StatementKind::Unreachable) => Vec::new(),
        _ => {
            rest_of_payload(unit, function, position, place).unwrap_or_else(|| vec![place.clone()])
        }
    }
}

/// For an inline enum whose payload has just been read: the parts that were not taken from it.
fn rest_of_payload(
    unit: &Unit,
    function: &Function,
    position: usize,
    place: &Place,
) -> Option<Vec<Place>> {
    let local = place.as_local()?;
    let (mut known, mut taken) = (None, Vec::new());
    for statement in function.body[..position].iter().rev().take(REACH) {
        let (source, is_taken) = match &statement.kind {
            StatementKind::Let(target, _) if *target == local => break,
            StatementKind::Let(_, Rvalue::Take(source)) => (source, true),
            StatementKind::Let(_, Rvalue::Use(Operand::Copy(source))) => (source, false),
            StatementKind::Retain(_) | StatementKind::Release(_) => continue,
            _ => break,
        };
        if source.local == local {
            let &Projection::Payload { variant, index, boxed: false } = source.path.first()? else {
                return None;
            };
            known = Some(variant);
            taken.extend((is_taken && source.path.len() == 1).then_some(index));
        }
    }
    let variant = known?;
    let payload = &unit.shapes.types.variants(function.variable(local).ty)[variant].payload;
    let kept = (0..payload.len()).filter(|index| !taken.contains(index));
    let part = |index| place.clone().project(Projection::Payload { variant, index, boxed: false });
    Some(kept.map(part).collect())
}
