//! What one rule set does with one operation, in words.

use super::instruction::{conversion, edge_cases, instruction};
use super::question::Question;
use crate::rules::{Action, BinaryOp, Choice, Conversion, Plan, Primitive, RuleSet, Stepping};
use crate::rules::{UnaryAction, UnaryPlan, Usage, kinds};
use crate::types::{Type, Types};

pub struct Account {
    pub result: String,
    /// Each as "left uint to int (same bits)".
    conversions: Vec<String>,
    /// The LLVM instruction, or else what the library or the compiler does.
    work: String,
    is_instruction: bool,
    edge_cases: Vec<String>,
}

/// One line on a use of an operator: "uint / int -> int (standard): left uint to int (..); sdiv i64".
pub fn summary(usage: &Usage, types: &Types) -> String {
    let (question, rules) = match *usage {
        Usage::Infix { rules, op, operands, .. } => (Question::Infix(op, operands), rules),
        Usage::Prefix { rules, op, operand, .. } => (Question::Prefix(op, operand), rules),
    };
    let account = Account::of_usage(usage, types);
    let (operation, set) = (question.spelling(types), rules.name);
    format!("{operation} -> {} ({set}): {}", account.result, account.means())
}

impl Account {
    /// An error says why the operation does not compile.
    pub fn of(
        question: Question,
        rules: &'static RuleSet,
        types: &mut Types,
    ) -> Result<Account, String> {
        let usage = match question {
            Question::Infix(op, operands @ [left, right]) => {
                rules.binding(op).ok_or_else(|| format!("these rules have no operator `{op}`"))?;
                let choice = rules.choose(types, op, left, right).ok_or_else(|| {
                    format!("no row takes these types; `{op}` takes: {}", rules.operands_of(op))
                })?;
                Usage::Infix { rules, op, operands, choice }
            }
            Question::Prefix(op, operand) => {
                let choice = rules.choose_unary(types, op, operand).ok_or_else(|| {
                    format!("no row takes this type; `{op}` takes: {}", rules.operand_of(op))
                })?;
                Usage::Prefix { rules, op, operand, choice }
            }
            Question::Step(op, ty) => return Account::of_step(op, ty, rules, types),
        };
        Ok(Account::of_usage(&usage, types))
    }

    fn of_step(
        op: BinaryOp,
        ty: Type,
        rules: &'static RuleSet,
        types: &mut Types,
    ) -> Result<Account, String> {
        let choice = match rules.stepping {
            _ if op == BinaryOp::Subtract && !rules.has_decrement() => {
                return Err("`--` starts a comment".into());
            }
            _ if ty == Type::ANY => Choice::AtRunTime(ty),
            Stepping::InOwnType(allowed) if kinds::includes(allowed, types, ty) => {
                Choice::Row(Plan::step(op, ty))
            }
            Stepping::InOwnType(allowed) => {
                return Err(format!("`{op}{op}` takes: {}", kinds::name(allowed)));
            }
            Stepping::AsAssignment => {
                let plan = rules.plan(types, op, ty, Type::INT);
                let plan = plan.filter(|plan| rules.converts(types, plan.result, ty));
                Choice::Row(plan.ok_or_else(|| format!("`x = x {op} 1` does not compile"))?)
            }
        };
        let one = if rules.stepping == Stepping::AsAssignment { Type::INT } else { ty };
        Ok(Account::of_usage(&Usage::Infix { rules, op, operands: [ty, one], choice }, types))
    }

    fn of_usage(usage: &Usage, types: &Types) -> Account {
        match *usage {
            Usage::Infix { operands: [left, right], choice: Choice::Row(plan), .. } => {
                let conversions = [("left ", left, plan.left), ("right ", right, plan.right)];
                let mut account = Account::new(types, plan.result, &conversions, infix_work(plan));
                account.run(plan.primitive(), plan.left, plan.result, types);
                account
            }
            Usage::Prefix { operand, choice: Choice::Row(plan), .. } => {
                let conversions = [("", operand, plan.operand)];
                let mut account = Account::new(types, plan.result, &conversions, prefix_work(plan));
                account.run(plan.primitive(), plan.operand, plan.result, types);
                account
            }
            Usage::Infix { choice: Choice::AtRunTime(result), .. }
            | Usage::Prefix { choice: Choice::AtRunTime(result), .. } => {
                let edge_case = "with no row for what is held, the fault is TypeError";
                Account::new(types, result, &[], ("chooses the row at run time", edge_case))
            }
        }
    }

    fn new(
        types: &Types,
        result: Type,
        conversions: &[(&str, Type, Type)],
        (work, edge_case): Words,
    ) -> Account {
        let describe = |&(side, from, to): &(&str, Type, Type)| {
            let change = format!("{side}{} to {}", types.name(from), types.name(to));
            match from.is_scalar() && to.is_scalar() {
                true => format!("{change} ({})", conversion(from, to)),
                false => change,
            }
        };
        Account {
            result: types.name(result),
            conversions: conversions
                .iter()
                .filter(|(_, from, to)| from != to)
                .map(describe)
                .collect(),
            work: work.into(),
            is_instruction: false,
            edge_cases: (!edge_case.is_empty()).then(|| edge_case.into()).into_iter().collect(),
        }
    }

    /// Names the instruction, if the work is a primitive.
    fn run(&mut self, primitive: Option<Primitive>, operand: Type, result: Type, types: &Types) {
        let Some(primitive) = primitive else { return };
        self.is_instruction = true;
        self.work = instruction(primitive, operand);
        self.edge_cases = edge_cases(primitive, operand);
        if primitive.result(operand) != result {
            let (name, how) = (types.name(result), conversion(Type::BOOL, result));
            self.work += &format!(", then to the {name} 1 or 0 ({how})");
        }
    }

    /// The conversions and the work, in one line.
    pub fn means(&self) -> String {
        match self.conversions.is_empty() {
            true => self.work.clone(),
            false => format!("{}; {}", self.conversions.join(", "), self.work),
        }
    }

    /// Everything, as rows of a label and a fact.
    pub fn facts(self) -> Vec<Vec<String>> {
        let sections = [
            ("conversions", self.conversions),
            ("result", vec![self.result]),
            (if self.is_instruction { "instruction" } else { "action" }, vec![self.work]),
            ("edge cases", self.edge_cases),
        ];
        let mut rows = Vec::new();
        for (mut label, mut facts) in sections {
            if facts.is_empty() {
                facts.push("none".into());
            }
            rows.extend(
                facts.into_iter().map(|fact| vec![std::mem::take(&mut label).into(), fact]),
            );
        }
        rows
    }
}

/// What an action does, and its edge case, which may be empty.
pub type Words = (&'static str, &'static str);

fn infix_work(plan: Plan) -> Words {
    match plan.action {
        Action::Logic if plan.op == BinaryOp::Xor => ("tests whether exactly one side is true", ""),
        Action::Decider if plan.op == BinaryOp::Elvis => {
            ("gives the left side if it is true, and otherwise the right", LAZY)
        }
        action => words(action),
    }
}

const LAZY: &str = "the right side runs only if the left does not decide";

pub fn words(action: Action) -> Words {
    const NAN: &str = "a nan inside is unequal and unordered, except for <=>, which puts it last";
    match action {
        Action::Compute(conversion) => (conversion_words(conversion), ""),
        Action::Euclidean => ("divides so that the remainder is never negative", ""),
        Action::Compare => ("compares by content", NAN),
        Action::CompareAcross => ("compares like kinds by content, and unlike ones by kind", NAN),
        Action::JoinText => ("joins the printed forms", ""),
        Action::Concatenate => ("concatenates", ""),
        Action::Append => ("appends the element", ""),
        Action::AppendUtf8 => ("appends the string's UTF-8", ""),
        Action::Repeat => {
            ("repeats", "a negative count gives an empty result; an impossible size is a fault")
        }
        Action::Merge => ("merges the maps", "for a key in both, the right side's value wins"),
        Action::Union => ("keeps each distinct element once, in order of first appearance", ""),
        Action::Logic => ("combines the sides' truth", LAZY),
        Action::Decider => ("gives the side that decides the result", LAZY),
        Action::Coalesce => ("gives the left side's value, or the right side if it is null", LAZY),
    }
}

fn conversion_words(conversion: Conversion) -> &'static str {
    match conversion {
        Conversion::AsIs => "computes in the left type",
        Conversion::Promoted => "computes in the promoted type",
        Conversion::ByValue => "compares by value",
        Conversion::LeftToInt => "computes in `int`; the count keeps its value",
        Conversion::ToInt => "computes in `int`",
        Conversion::ToUint => "computes in `uint`",
        Conversion::ToByte => "computes in `byte`",
        Conversion::ToFloat => "computes in `float`",
        Conversion::ToChar => "computes in `char`",
    }
}

fn prefix_work(plan: UnaryPlan) -> Words {
    match plan.action {
        UnaryAction::Apply(_) => ("gives the value", ""),
        UnaryAction::IsFalse => ("tests whether it is false, zero, null or empty", "nan is true"),
        UnaryAction::IsNull => ("tests whether it is null", ""),
        UnaryAction::IsNotNull => ("tests whether it is not null", ""),
        UnaryAction::Unwrap => ("gives the value", "null is a fault"),
        UnaryAction::Size => ("counts its characters, elements, entries or members", ""),
    }
}
