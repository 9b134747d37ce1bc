//! One line on each use of an operator or conversion, for hovers and annotated output.

use super::account::{Account, Change};
use super::instruction::SAME_BITS;
use super::question::Question;
use crate::rules::Usage;
use crate::types::Types;

/// A comment, and the instruction that it belongs above.
pub struct Annotation {
    pub text: String,
    /// What that instruction may be called in IR. There are none if the work is no one instruction.
    pub mnemonics: Vec<String>,
    /// Whether it only repeats a conversion that its operator's comment lists.
    pub is_operand: bool,
}

/// "uint / int -> int (standard): left uint to int (same bits); sdiv i64"
pub fn summary(usage: &Usage, types: &Types) -> String {
    annotations(usage, types, false).swap_remove(0).text
}

/// The comment on a usage, and then one on each operand that an instruction converts.
pub fn annotations(usage: &Usage, types: &Types, trap_overflow: bool) -> Vec<Annotation> {
    let (question, rules) = match *usage {
        Usage::Infix { rules, op, operands, .. } => (Question::Infix(op, operands), rules),
        Usage::Prefix { rules, op, operand, .. } => (Question::Prefix(op, operand), rules),
        Usage::Conversion { from, to, is_cast } => {
            let cause = if is_cast { "cast" } else { "assignment" };
            let change = Change::between(types, ("", from, to));
            return change.iter().map(|change| on_change(change, cause)).collect();
        }
    };
    let account = Account::of_usage(usage, types);
    let (operation, set) = (question.spelling(rules, types), rules.name);
    let text =
        format!("{operation} -> {} ({set}): {}", account.result, account.means(trap_overflow));
    let mnemonics = account.instruction(trap_overflow).map(|it| it.mnemonics).unwrap_or_default();
    let on_operand = |change| Annotation { is_operand: true, ..on_change(change, "operand") };
    let operands = account.conversions.iter().map(on_operand);
    let own = Annotation { text, mnemonics, is_operand: false };
    [own].into_iter().chain(operands.filter(|it| !it.mnemonics.is_empty())).collect()
}

fn on_change(Change { from, to, how, .. }: &Change, cause: &str) -> Annotation {
    let words = how.map(|how| format!(": {how}")).unwrap_or_default();
    let instruction = how.filter(|&how| how != SAME_BITS && how != Change::OF_LITERAL);
    Annotation {
        text: format!("{from} -> {to} ({cause}){words}"),
        mnemonics: instruction.map(String::from).into_iter().collect(),
        is_operand: false,
    }
}
