//! Loops that would be fit for hoisting checks but for one statement, together with the code around
//! them that shows whether the compiler noticed. Chance alone brings these together too seldom.

use super::Generator;
use crate::differential::ast::{Action, Block, Expr, Kind, Statement};
use crate::differential::types::Type;

/// Statements to put before, somewhere in, and after a loop.
#[derive(Default)]
pub(super) struct Twist {
    pub before: Block,
    pub inside: Option<Statement>,
    pub after: Block,
}

impl Generator {
    /// A twist for a loop that writes the elements of `array`.
    pub(super) fn twist(&mut self, array: &Expr) -> Option<Twist> {
        let element = array.ty.element()?.clone();
        let holder = array.operands.first().filter(|_| self.random.chance(40)).unwrap_or(array);
        let mut twist = match self.random.below(8) {
            _ if !self.program.declarations.is_printable(&holder.ty) => return None,
            0 | 1 => self.snapshot(holder),
            2..5 => self.history(holder),
            _ => Twist { inside: self.shrink(array, &element), ..Twist::default() },
        };
        // A write just before the loop lets the compiler know that the array is unique.
        if self.random.chance(50) {
            let place = Kind::Index.of(&element, vec![array.clone(), Expr::int(0)]);
            let write = place.assign(self.expression(&element, 0)).statement();
            twist.before.insert(self.random.below(twist.before.len() + 1), write);
        }
        Some(twist)
    }

    /// A copy that is taken before the loop, and perhaps again in it.
    fn snapshot(&mut self, place: &Expr) -> Twist {
        let (copy, mut twist) = self.witness(place.clone());
        twist.inside = self.random.chance(50).then(|| copy.assign(place.clone()).statement());
        twist
    }

    /// A copy for each pass.
    fn history(&mut self, place: &Expr) -> Twist {
        let (copies, mut twist) = self.witness(Kind::Build.leaf(&place.ty.array()));
        let push = Kind::Method("push").of(&Type::Void, vec![copies.reference(), place.clone()]);
        twist.inside = Some(push.statement());
        twist
    }

    /// A variable that is out of the loop's sight, and is printed after it.
    fn witness(&mut self, value: Expr) -> (Expr, Twist) {
        let name = self.fresh_name();
        let variable = Kind::Variable(name).leaf(&value.ty);
        let print = Action::Print.on(vec![variable.clone()]);
        let declaration = Action::Let { name, mutable: true, annotation: None }.on(vec![value]);
        (variable, Twist { before: vec![declaration], inside: None, after: vec![print] })
    }

    fn shrink(&mut self, array: &Expr, element: &Type) -> Option<Statement> {
        let receiver = vec![array.clone().reference()];
        let shrink = match self.random.below(4) {
            0 => Kind::Method("clear").of(&Type::Void, receiver),
            1 => Kind::Method("pop").of(&element.optional()?, receiver),
            _ => {
                let shorter =
                    self.compose(Kind::Build, &array.ty, &[element.clone(), element.clone()], 0);
                array.clone().assign(shorter)
            }
        };
        Some(shrink.statement())
    }
}
