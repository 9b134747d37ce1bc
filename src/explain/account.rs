//! What one rule set does with one operation, in words.

use super::forms;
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
    /// The primitive that runs and the type of its operands, which have edge cases of their own.
    primitive: Option<(Primitive, Type)>,
    other_edge_cases: &'static str,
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
        match question {
            Question::Infix(op, operands) => {
                let choice = choose(op, operands, rules, types)?;
                Ok(Account::of_usage(&Usage::Infix { rules, op, operands, choice }, types))
            }
            Question::Prefix(op, operand) => {
                let choice = rules.choose_unary(types, op, operand).ok_or_else(|| {
                    format!("no row takes this type; `{op}` takes: {}", rules.operand_of(op))
                })?;
                Ok(Account::of_usage(&Usage::Prefix { rules, op, operand, choice }, types))
            }
            Question::Step(op, ty) => Account::of_step(op, ty, rules, types),
            Question::Update(op, operands) => Account::of_update(op, operands, rules, types),
            Question::Index(operands) => forms::index(operands, rules, types),
            Question::Conditional(condition, branches) => {
                forms::conditional(condition, branches, rules, types)
            }
            Question::Cast(sides) => forms::cast(sides, rules, types),
            Question::TypeTest(sides) => forms::type_test(sides, types),
        }
    }

    fn of_update(
        op: BinaryOp,
        operands @ [target, _]: [Type; 2],
        rules: &'static RuleSet,
        types: &mut Types,
    ) -> Result<Account, String> {
        let choice = choose(op, operands, rules, types)?;
        let (Choice::Row(Plan { result, .. }) | Choice::AtRunTime(result)) = choice;
        if !rules.converts(types, result, target) {
            let (result, target) = (types.name(result), types.name(target));
            return Err(format!(
                "`{op}` gives {result}, which assignment does not convert to {target}"
            ));
        }
        let mut account = Account::of_usage(&Usage::Infix { rules, op, operands, choice }, types);
        account.conversions.extend(describe_conversion(types, ("result ", result, target)));
        Ok(Account { result: types.name(target), ..account })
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
                Account::new(types, result, &[], AT_RUN_TIME)
            }
        }
    }

    pub fn new(
        types: &Types,
        result: Type,
        conversions: &[(&str, Type, Type)],
        (work, other_edge_cases): Words,
    ) -> Account {
        let describe = |&change| describe_conversion(types, change);
        Account {
            result: types.name(result),
            conversions: conversions.iter().filter_map(describe).collect(),
            work: work.into(),
            is_instruction: false,
            primitive: None,
            other_edge_cases,
        }
    }

    /// As [`Account::new`], where the work is one instruction that is no primitive.
    pub fn of_instruction(types: &Types, result: Type, words: Words) -> Account {
        Account { is_instruction: true, ..Account::new(types, result, &[], words) }
    }

    /// Names the instruction, if the work is a primitive.
    fn run(&mut self, primitive: Option<Primitive>, operand: Type, result: Type, types: &Types) {
        let Some(primitive) = primitive else { return };
        self.is_instruction = true;
        self.work = instruction(primitive, operand);
        self.primitive = Some((primitive, operand));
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
    pub fn facts(self, trap_overflow: bool) -> Vec<Vec<String>> {
        let edge_cases = match self.primitive {
            Some((primitive, operand)) => edge_cases(primitive, operand, trap_overflow),
            None => self.other_edge_cases.lines().map(String::from).collect(),
        };
        let sections = [
            ("conversions", self.conversions),
            ("result", vec![self.result]),
            (if self.is_instruction { "instruction" } else { "action" }, vec![self.work]),
            ("edge cases", edge_cases),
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

fn choose(
    op: BinaryOp,
    [left, right]: [Type; 2],
    rules: &RuleSet,
    types: &mut Types,
) -> Result<Choice<Plan>, String> {
    rules.binding(op).ok_or_else(|| format!("these rules have no operator `{op}`"))?;
    rules
        .choose(types, op, left, right)
        .ok_or_else(|| format!("no row takes these types; `{op}` takes: {}", rules.operands_of(op)))
}

fn describe_conversion(types: &Types, (side, from, to): (&str, Type, Type)) -> Option<String> {
    let change = format!("{side}{} to {}", types.name(from), types.name(to));
    (from != to).then(|| match from.is_scalar() && to.is_scalar() {
        true => format!("{change} ({})", conversion(from, to)),
        false => change,
    })
}

/// What an action does, and its edge cases, one a line.
pub type Words = (&'static str, &'static str);

pub const AT_RUN_TIME: Words = (
    "chooses the row at run time",
    "a held optional that no row takes stands for its value, if it has one\n\
     with no row for what is held, the fault is TypeError",
);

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
        Action::CompareParts => {
            ("compares the parts by these rows", "parts with no row are unequal")
        }
        Action::JoinText => ("joins the printed forms", ""),
        Action::JoinDecoded => {
            ("joins the text that the bytes spell", "a byte that is not UTF-8 gives U+FFFD")
        }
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
