//! A whole rule set: its grammar, its rows, and a matrix of result types for each operator.

use super::account::words;
use super::instruction::{conversion, extension, instruction};
use super::page::{Page, Style};
use crate::rules::{Associativity, BinaryOp, Plan, Precedence, RuleSet, Stepping, UnaryOp, kinds};
use crate::types::{Type, Types};

type Table = Vec<Vec<String>>;

const FORBIDDEN: &str = "-";

pub fn list_rule_sets(style: Style) -> String {
    let mut rows = vec![["rules", "after", "in short"].map(String::from).into()];
    for RuleSet { name, after, summary, .. } in RuleSet::all() {
        rows.push(vec![
            format!("`{name}`"),
            after.unwrap_or("(default)").into(),
            (*summary).into(),
        ]);
    }
    let mut page = Page::new(style);
    page.table(rows);
    page.paragraph(INSTRUCTIONS);
    page.table(instructions());
    page.finish()
}

const INSTRUCTIONS: &str =
    "In every set, a row converts its operands, and their type then picks the instruction:";

/// Which instruction each signedness gets.
fn instructions() -> Table {
    use BinaryOp::{Add, Divide, Less, NotEqual, Remainder, ShiftRight};
    const OPERATORS: [BinaryOp; 6] = [Add, Divide, Remainder, ShiftRight, Less, NotEqual];
    let family = |title: &str, ty: Type| {
        let cell = |op| match Plan::step(op, ty).primitive() {
            Some(primitive) if !(ty.is_float() && op.is_shift()) => {
                instruction(primitive, ty, false).mnemonics.swap_remove(0)
            }
            _ => FORBIDDEN.into(),
        };
        let casts = match ty.is_float() {
            true => [conversion(ty, Type::FLOAT), FORBIDDEN, FORBIDDEN],
            false => [extension(ty), conversion(ty, Type::FLOAT), conversion(Type::FLOAT, ty)],
        };
        let cells = OPERATORS.map(cell).into_iter().chain(casts.map(String::from));
        let quoted = |cell: String| if cell == FORBIDDEN { cell } else { format!("`{cell}`") };
        [title.into()].into_iter().chain(cells.map(quoted)).collect()
    };
    let titles = ["on".into()].into_iter().chain(OPERATORS.map(|op| format!("`{op}`")));
    vec![
        titles.chain(["widening", "to float", "from float"].map(String::from)).collect(),
        family("signed, `char`", Type::INT),
        family("unsigned, `bool`", Type::UINT),
        family("floating-point", Type::F32),
    ]
}

/// The tables of one set. With `only_own`, leaves out the operators that it has from `standard`.
pub fn tables(rules: &'static RuleSet, style: Style, only_own: bool) -> String {
    let mut page = Page::new(style);
    page.heading(1, rules.name);
    let origin = rules.after.map(|language| format!(" After {language}.")).unwrap_or_default();
    page.paragraph(&format!("In short: {}.{origin}", rules.summary));
    if !rules.departures.is_empty() {
        page.paragraph(rules.departures);
    }
    page.table(settings(rules));
    if !only_own {
        page.paragraph(INSTRUCTIONS);
        page.table(instructions());
    }
    if rules.keeps_widths {
        page.heading(2, "Promotion");
        page.paragraph(PROMOTION);
        page.table(promotions(rules));
    }
    page.heading(2, "Precedence, tightest first");
    page.table(precedence(rules));

    let mut samples = Samples::new();
    let is_shown = |op: &BinaryOp| {
        let is_own = rules.binary.iter().any(|row| op.is_in(row.operators));
        rules.binding(*op).is_some() && (is_own || !only_own)
    };
    let infix = BinaryOp::ALL.iter().copied().filter(is_shown);
    for (operators, (rows, matrix)) in
        group(infix, |op| (rows(rules, op), samples.matrix(rules, op)))
    {
        page.heading(2, &format!("Infix {operators}"));
        page.table(rows);
        if let Some(matrix) = matrix {
            page.table(matrix);
        }
    }
    let is_shown =
        |op: &UnaryOp| !only_own || rules.unary.iter().any(|row| op.is_in(row.operators));
    page.heading(2, "Prefix operators");
    page.table(samples.prefix_matrix(rules, UnaryOp::ALL.iter().copied().filter(is_shown)));
    page.finish()
}

/// Gathers the operators that have equal descriptions, under a title that lists them.
fn group<Op: Copy + std::fmt::Display, D: PartialEq>(
    operators: impl Iterator<Item = Op>,
    mut describe: impl FnMut(Op) -> D,
) -> Vec<(String, D)> {
    let mut groups: Vec<(String, D)> = Vec::new();
    for op in operators {
        let description = describe(op);
        match groups.iter_mut().find(|(_, known)| *known == description) {
            Some((title, _)) => *title += &format!(" `{op}`"),
            None => groups.push((format!("`{op}`"), description)),
        }
    }
    groups
}

fn settings(rules: &RuleSet) -> Table {
    let or_nothing = |set| if set == kinds::NOTHING { "none".into() } else { kinds::name(set) };
    let widening = match rules.assignment_widens {
        true => {
            "an integer to any that holds all its values, a number to float, T to T?, anything to any"
        }
        false => "T to T?, anything to any",
    };
    let widths = match rules.keeps_widths {
        true => "at their own width",
        false => "as int, uint or float, whichever is of their kind",
    };
    let steps = if rules.has_decrement() { "`x++` and `x--` take" } else { "`x++` takes" };
    let stepping = match rules.stepping {
        Stepping::InOwnType(allowed) => kinds::name(allowed),
        Stepping::AsAssignment => "whatever `x = x + 1` and `x = x - 1` take".into(),
    };
    let rows = [
        ("setting", "value".into()),
        ("assignment is spelled", format!("`{}`", rules.assignment)),
        ("a line comment starts with", format!("`{}`", rules.line_comment)),
        ("assignment converts", widening.into()),
        ("`i8` `i16` `i32` `u16` `u32` `f32` compute", widths.into()),
        ("an integer literal, where expected, becomes", or_nothing(rules.literal_becomes)),
        ("an integer literal follows an operand of type", or_nothing(rules.literal_follows)),
        (
            "values with no common type are",
            if rules.mixes_to_any { "any" } else { "an error" }.into(),
        ),
        ("an array or tuple is indexed by", kinds::name(rules.indices)),
        (steps, stepping),
    ];
    rows.into_iter().map(|(setting, value)| vec![setting.into(), value]).collect()
}

const PROMOTION: &str = "Two integers compute in the narrowest type that holds both, or in `int` if \
    none does. An `f32` outranks every integer, and a `float` everything. The later tables leave the \
    sized numbers out: each fits the rows of its kind.";

/// The type of `left + right` for every two numbers.
fn promotions(rules: &RuleSet) -> Table {
    let mut operands = Type::NUMBERS.to_vec();
    operands.sort_by_key(|ty| (ty.is_float(), ty.is_signed(), ty.bits()));
    let matrix = Samples { types: Types::default(), operands }.matrix(rules, BinaryOp::Add);
    matrix.expect("the results differ")
}

fn precedence(rules: &RuleSet) -> Table {
    let prefix = UnaryOp::ALL.iter().filter(|op| op.precedence() == Precedence::PREFIX);
    let prefix: Vec<String> = prefix.map(|op| format!("`{op}x`")).collect();
    let mut levels = vec![
        (Precedence::PREFIX.tighter(), "`f(x)` `x[i]` `x.y`".to_owned(), "left"),
        (Precedence::PREFIX, prefix.join(" ") + " and `try x`", "prefix"),
        (Precedence::NOT, "`not x`".into(), "prefix"),
        (Precedence::CAST, "`x : T` and `x ~ T`".into(), "left"),
        (Precedence::ASSIGNMENT, format!("`{}` `op=`", rules.assignment), "right"),
    ];
    let infix = group(BinaryOp::ALL.iter().copied(), |op| rules.binding(op));
    for (mut operators, binding) in infix {
        let Some(binding) = binding else { continue };
        if binding.precedence == Precedence::CONDITIONAL {
            operators += " and `c ? a : b`";
        }
        let grouping = match binding.associativity {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::Chain => "chain",
        };
        levels.push((binding.precedence, operators, grouping));
    }
    levels.sort_by_key(|&(precedence, ..)| std::cmp::Reverse(precedence));
    let rows = levels.into_iter().map(|(_, operators, grouping)| vec![operators, grouping.into()]);
    [vec!["operators".into(), "grouping".into()]].into_iter().chain(rows).collect()
}

fn rows(rules: &RuleSet, op: BinaryOp) -> Table {
    let rows = rules.rows(op).map(|row| {
        let flag = if row.result.is_some() { ", and gives 1 or 0" } else { "" };
        vec![row.operands(), format!("{}{flag}", words(row.action).0)]
    });
    [vec!["operands".into(), "action".into()]].into_iter().chain(rows).collect()
}

/// The types that matrices are drawn for: the primitives, and one of each kind of container.
struct Samples {
    types: Types,
    operands: Vec<Type>,
}

impl Samples {
    fn new() -> Samples {
        let mut types = Types::default();
        let mut operands = vec![Type::INT, Type::UINT, Type::BYTE, Type::FLOAT];
        operands.extend([Type::BOOL, Type::CHAR, Type::STRING, Type::BYTES]);
        operands.extend([types.array(Type::INT), types.tuple(vec![Type::INT; 2])]);
        operands.extend([types.map(Type::INT, Type::INT), types.optional(Type::INT)]);
        Samples { types, operands }
    }

    fn cell(&self, ty: Option<Type>) -> String {
        match ty {
            Some(Type::BYTES) => "bytes".into(),
            Some(ty) => self.types.name(ty),
            None => FORBIDDEN.into(),
        }
    }

    /// Result types by left and right operand, without the lines that are wholly forbidden. There
    /// is none if every cell is the same.
    fn matrix(&mut self, rules: &RuleSet, op: BinaryOp) -> Option<Table> {
        let mut result = |left, right| Some(rules.plan(&mut self.types, op, left, right)?.result);
        let results: Vec<Vec<Option<Type>>> = (self.operands.iter())
            .map(|&left| self.operands.iter().map(|&right| result(left, right)).collect())
            .collect();
        if results.iter().flatten().all(|&result| result == results[0][0]) {
            return None;
        }
        let is_used = |&column: &usize| results.iter().any(|row| row[column].is_some());
        let columns: Vec<usize> = (0..self.operands.len()).filter(is_used).collect();
        let line = |title: String, cells: &[Option<Type>]| -> Vec<String> {
            [title]
                .into_iter()
                .chain(columns.iter().map(|&column| self.cell(cells[column])))
                .collect()
        };
        let operands: Vec<Option<Type>> = self.operands.iter().copied().map(Some).collect();
        let used = operands.iter().zip(&results).filter(|(_, row)| row.iter().any(Option::is_some));
        let rows = used.map(|(&left, row)| line(self.cell(left), row));
        Some([line("left \\ right".into(), &operands)].into_iter().chain(rows).collect())
    }

    fn prefix_matrix(&self, rules: &RuleSet, operators: impl Iterator<Item = UnaryOp>) -> Table {
        let line = |title: String, cell: &dyn Fn(Type) -> Option<Type>| -> Vec<String> {
            [title].into_iter().chain(self.operands.iter().map(|&ty| self.cell(cell(ty)))).collect()
        };
        let result = |op, ty| Some(rules.unary_plan(&self.types, op, ty)?.result);
        let rows = operators.map(|op| line(format!("`{op}`"), &|ty| result(op, ty)));
        [line("operand".into(), &Some)].into_iter().chain(rows).collect()
    }
}
