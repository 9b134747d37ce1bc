//! What one rule set does with one operation, in words.

use std::fmt;

use super::forms;
use super::instruction::{self, Instruction, conversion, edge_cases, extension, llvm_type};
use super::question::Question;
use crate::rules::{
    Action, BinaryOp, Choice, Conversion, Plan, RuleSet, Stepping, UnaryAction, UnaryPlan, Usage,
    kinds,
};
use crate::tree::Primitive;
use crate::types::{Type, Types};

pub struct Account {
    pub result: String,
    pub conversions: Vec<Change>,
    /// What the library or the compiler does, unless a primitive runs.
    work: String,
    is_instruction: bool,
    /// The primitive that runs and the type of its operands, which have edge cases of their own.
    primitive: Option<(Primitive, Type)>,
    /// What becomes of a `bool` where the result is a number.
    afterwards: String,
    other_edge_cases: String,
}

/// The conversion of one operand. It reads "left uint to int (same bits)".
pub struct Change {
    pub side: &'static str,
    pub from: String,
    pub to: String,
    /// The instruction, between scalars.
    pub how: Option<&'static str>,
}

impl Change {
    pub const OF_LITERAL: &str = "a literal";

    pub fn between(types: &Types, (side, from, to): (&'static str, Type, Type)) -> Option<Change> {
        let held = types.present(to).unwrap_or(to);
        let is_computed = from.is_scalar() && held.is_scalar() && from != held;
        let how = is_computed.then(|| conversion(from, held));
        (from != to).then(|| Change { side, from: types.name(from), to: types.name(to), how })
    }
}

impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{} to {}", self.side, self.from, self.to)?;
        self.how.map_or(Ok(()), |how| write!(formatter, " ({how})"))
    }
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
                Ok(Account::of_usage(&Usage::infix(rules, op, operands, choice), types))
            }
            Question::Prefix(op, operand) => {
                let choice = rules.choose_unary(types, op, operand).ok_or_else(|| {
                    format!("no row takes this type; `{op}` takes: {}", rules.operand_of(op))
                })?;
                Ok(Account::of_usage(&Usage::Prefix { rules, op, operand, choice }, types))
            }
            Question::Step(op, ty) => Account::of_step(op, ty, rules, types),
            Question::Update(op, operands) => Account::of_update(op, operands, rules, types),
            Question::Assign(sides) => forms::assignment(sides, rules, types),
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
        let mut account = Account::of_usage(&Usage::infix(rules, op, operands, choice), types);
        account.conversions.extend(Change::between(types, ("result ", result, target)));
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
        Ok(Account::of_usage(
            &Usage::Infix { rules, op, operands: [ty, one], literals: [false, true], choice },
            types,
        ))
    }

    /// The account of an operator. A conversion has none.
    pub fn of_usage(usage: &Usage, types: &Types) -> Account {
        match *usage {
            Usage::Infix { operands, literals, choice: Choice::Row(plan), .. } => {
                let mut account = Account::new(types, plan.result, &[], infix_work(plan, types));
                account.conversions = operand_changes(plan, operands, literals, types);
                account.run(plan.primitive(), plan.left, plan.result, types);
                if plan.action == Action::Logic {
                    account.give_flag_as(plan.result, types);
                }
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
            Usage::Conversion { .. } => unreachable!("a conversion is no operator"),
        }
    }

    pub fn new(
        types: &Types,
        result: Type,
        conversions: &[(&'static str, Type, Type)],
        (work, other_edge_cases): (&str, &str),
    ) -> Account {
        Account {
            result: types.name(result),
            conversions: conversions.iter().filter_map(|&it| Change::between(types, it)).collect(),
            work: work.into(),
            is_instruction: false,
            primitive: None,
            afterwards: String::new(),
            other_edge_cases: other_edge_cases.into(),
        }
    }

    /// As [`Account::new`], where the work is one instruction that is no primitive.
    pub fn of_instruction(types: &Types, result: Type, words: (&str, &str)) -> Account {
        Account { is_instruction: true, ..Account::new(types, result, &[], words) }
    }

    /// Notes the instruction, if the work is a primitive.
    fn run(&mut self, primitive: Option<Primitive>, operand: Type, result: Type, types: &Types) {
        let Some(primitive) = primitive else { return };
        (self.is_instruction, self.primitive) = (true, Some((primitive, operand)));
        if primitive.result(operand) == Type::BOOL {
            self.give_flag_as(result, types);
        }
    }

    fn give_flag_as(&mut self, result: Type, types: &Types) {
        if result != Type::BOOL {
            let (name, how) = (types.name(result), conversion(Type::BOOL, result));
            self.afterwards = format!(", then to the {name} 1 or 0 ({how})");
        }
    }

    pub fn instruction(&self, trap_overflow: bool) -> Option<Instruction> {
        let (primitive, operand) = self.primitive?;
        Some(instruction::instruction(primitive, operand, trap_overflow))
    }

    fn work(&self, trap_overflow: bool) -> String {
        self.instruction(trap_overflow).map_or(self.work.clone(), |it| it.text) + &self.afterwards
    }

    fn conversion_words(&self) -> Vec<String> {
        self.conversions.iter().map(Change::to_string).collect()
    }

    /// The conversions and the work, in one line.
    pub fn means(&self, trap_overflow: bool) -> String {
        match self.conversions.is_empty() {
            true => self.work(trap_overflow),
            false => {
                format!("{}; {}", self.conversion_words().join(", "), self.work(trap_overflow))
            }
        }
    }

    /// Everything, as rows of a label and a fact.
    pub fn facts(&self, trap_overflow: bool) -> Vec<Vec<String>> {
        let edge_cases = match self.primitive {
            Some((primitive, operand)) => edge_cases(primitive, operand, trap_overflow),
            None => self.other_edge_cases.lines().map(String::from).collect(),
        };
        let sections = [
            ("conversions", self.conversion_words()),
            ("result", vec![self.result.clone()]),
            (
                if self.is_instruction { "instruction" } else { "action" },
                vec![self.work(trap_overflow)],
            ),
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

/// What the row converts, and then what its primitive or function needs on top of that.
fn operand_changes(
    plan: Plan,
    written: [Type; 2],
    literals: [bool; 2],
    types: &Types,
) -> Vec<Change> {
    let mut changes = Vec::new();
    for (position, (side, ty)) in
        [("left ", plan.left), ("right ", plan.right)].into_iter().enumerate()
    {
        let to_bits = |to, how| Some(Change { side, from: types.name(ty), to, how: Some(how) });
        let is_count = position == 1 && plan.op.is_shift();
        let further = match plan.primitive() {
            Some(primitive) if instruction::is_mixed(primitive) => {
                to_bits("i128".into(), extension(ty))
            }
            // A negative count is a fault by then, so its sign does not matter.
            Some(_) if is_count && ty.bits() != plan.left.bits() => {
                let how = if ty.bits() < plan.left.bits() { "zext" } else { "trunc" };
                to_bits(llvm_type(plan.left), how)
            }
            None if plan.action == Action::Repeat && ty.is_scalar() => {
                Change::between(types, (side, ty, Type::INT))
            }
            _ => None,
        };
        let by_row = Change::between(types, (side, written[position], ty));
        match literals[position] {
            true => changes.extend(by_row.map(|it| Change { how: Some(Change::OF_LITERAL), ..it })),
            false => changes.extend(by_row.into_iter().chain(further)),
        }
    }
    changes
}

/// What an action does, and its edge cases, one a line.
pub type Words = (&'static str, &'static str);

pub const AT_RUN_TIME: Words = (
    "chooses the row at run time",
    "a held optional that no row takes stands for its value, if it has one\n\
     with no row for what is held, the fault is TypeError",
);

fn infix_work(plan: Plan, types: &Types) -> Words {
    let is_replaced =
        plan.left == plan.right && Plan::replaced(types, plan.op, plan.left).is_some();
    match plan.action {
        _ if is_replaced && plan.op.is_equality() => ("calls the type's own ==", ""),
        _ if is_replaced => ("calls the type's own <=>", ""),
        Action::Logic if plan.op == BinaryOp::Xor => ("tests whether exactly one side is true", ""),
        Action::Decider if plan.op == BinaryOp::Elvis => {
            ("gives the left side if it is true, and otherwise the right", LAZY)
        }
        action => words(action),
    }
}

const OWN: Words = ("calls the type's own operator", "");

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
        Action::Own => OWN,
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
        UnaryAction::Own => OWN,
        UnaryAction::Size => ("counts its characters, elements, entries or members", ""),
    }
}
