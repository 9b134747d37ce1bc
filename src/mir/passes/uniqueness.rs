//! Removes uniqueness checks whose answer is known: a buffer or box stays unique until it is copied.
//!
//! Assumes that a callee which returns has kept no borrowed argument, though it may have kept its
//! parts, and that only a statement which names a place can share it.

use crate::mir::visit::Access;
use crate::mir::*;
use crate::tree::Intrinsic;

/// Older facts are forgotten, which keeps the pass linear.
const MOST_FACTS: usize = 24;

/// The places known to be unique. The containers on the way to each are unique too.
type Facts = Vec<Place>;

pub fn remove_known_uniqueness(function: &mut Function) {
    let mut at_labels: Vec<Option<Facts>> = vec![None; function.labels.len()];
    let mut redundant = vec![false; function.body.len()];
    let mut current = Some(Facts::new());
    for (position, is_redundant) in redundant.iter_mut().enumerate() {
        if let Some(label) = function.body[position].kind.label() {
            current = meet(current, at_labels[label.0].take());
        }
        let Some(facts) = &mut current else { continue };
        if let StatementKind::LoopStart(head, _) = function.body[position].kind {
            forget_what_loop_disturbs(facts, &function.body[position..], head);
        }
        let statement = &mut function.body[position].kind;
        *is_redundant = simplify(statement, facts);
        transfer(statement, facts);
        for label in statement.targets() {
            at_labels[label.0] = meet(at_labels[label.0].take(), Some(facts.clone()));
        }
        current = current.filter(|_| statement.falls_through());
    }
    let mut redundant = redundant.into_iter();
    function.body.retain(|_| redundant.next() == Some(false));
}

/// `None` stands for code that control has not reached.
fn meet(a: Option<Facts>, b: Option<Facts>) -> Option<Facts> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.into_iter().filter(|fact| b.contains(fact)).collect()),
        (a, b) => a.or(b),
    }
}

fn forget_what_loop_disturbs(facts: &mut Facts, from_start: &[Statement], head: Label) {
    for statement in from_start {
        if facts.is_empty() || matches!(statement.kind, StatementKind::LoopEnd(end) if end == head)
        {
            break;
        }
        forget_disturbed(facts, &statement.kind);
    }
}

fn forget_disturbed(facts: &mut Facts, statement: &StatementKind) {
    facts.retain(|fact| !statement.may_redirect(fact) && !may_share(statement, fact));
}

/// Answers a test of a known fact. Returns whether the statement can go altogether.
fn simplify(statement: &mut StatementKind, facts: &Facts) -> bool {
    match statement {
        StatementKind::MakeUnique(place) => return facts.contains(place),
        StatementKind::Let(_, rvalue) => {
            if matches!(rvalue, Rvalue::Query(Query::IsUnique, place) if facts.contains(place)) {
                *rvalue = Rvalue::Use(Operand::bool(true));
            }
        }
        _ => {}
    }
    false
}

fn transfer(statement: &StatementKind, facts: &mut Facts) {
    forget_disturbed(facts, statement);
    let unique = match statement {
        StatementKind::MakeUnique(place) => Some(place.clone()),
        StatementKind::Let(local, Rvalue::Filled(..) | Rvalue::Aggregate(Aggregate::Array, _)) => {
            Some(Place::from(*local))
        }
        _ => resized_array(statement).cloned(),
    };
    if let Some(place) = unique.filter(|place| !facts.contains(place)) {
        if facts.len() == MOST_FACTS {
            facts.remove(0);
        }
        facts.push(place);
    }
}

/// The array that an intrinsic changes, and leaves unique.
fn resized_array(statement: &StatementKind) -> Option<&Place> {
    use Intrinsic::{Append, PopLast, Push, PushReserved, Relocate, Reserve, Truncate};
    let StatementKind::Let(_, Rvalue::Call(Callee::Intrinsic(intrinsic), arguments)) = statement
    else {
        return None;
    };
    match (intrinsic, arguments.first()?) {
        (
            Push | PushReserved | PopLast | Reserve | Append | Truncate | Relocate,
            Argument::InOut(array),
        ) => Some(array),
        _ => None,
    }
}

/// Whether the statement may leave a shared buffer or box in `place`, which was unique.
pub fn may_share(statement: &StatementKind, place: &Place) -> bool {
    statement.any_place(|other, access| {
        let is_the_place = other.path.len() == place.path.len();
        other.may_contain(place)
            && match access {
                Access::Inspect | Access::Unshare => false,
                Access::Read => !is_the_place,
                Access::Modify => !(is_the_place && resized_array(statement).is_some()),
                Access::Consume | Access::Overwrite => true,
            }
    })
}
