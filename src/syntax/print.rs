//! The text of `--emit tokens` and `--emit ast`.
//!
//! The tree is printed as S-expressions, a statement to a line. It holds no positions, so two files
//! that differ only in layout print the same.

use std::fmt::{self, Display, Write};

use super::ast::*;
use super::token::Token;
use crate::source::{FileId, SourceMap, Span};

/// Lines are indented no further, so that the text stays linear in the size of the file.
const DEEPEST_INDENT: usize = 40;

pub fn print_tokens(sources: &SourceMap, file: FileId, tokens: &[Token]) -> String {
    let line = |token: &Token| {
        let span = Span::new(file, token.range());
        let (line, column) = sources.position(span);
        format!("{line}:{column} {:?} {:?}\n", token.kind, sources.snippet(span))
    };
    tokens.iter().map(line).collect()
}

pub fn print_module(module: &Module) -> String {
    let mut printer = Printer { text: format!("(rules {})", module.rules.name), indent: 0 };
    for import in &module.imports {
        printer.line().node("import", &[&import.path, &import.names]);
    }
    for item in &module.items {
        item.print(printer.line());
    }
    printer.text + "\n"
}

struct Printer {
    text: String,
    indent: usize,
}

impl Printer {
    fn word(&mut self, word: impl Display) {
        if !self.text.ends_with([' ', '\n', '(']) {
            self.text.push(' ');
        }
        write!(self.text, "{word}").expect("a string takes any text");
    }

    fn line(&mut self) -> &mut Printer {
        self.text.push('\n');
        self.text.push_str(&"  ".repeat(self.indent.min(DEEPEST_INDENT)));
        self
    }

    fn node(&mut self, head: impl Display, children: &[&dyn Print]) {
        self.word(format_args!("({head}"));
        children.iter().for_each(|child| child.print(self));
        self.text.push(')');
    }
}

trait Print {
    fn print(&self, out: &mut Printer);
}

/// A node that is a child of another.
struct Node<'a>(&'a str, &'a [&'a dyn Print]);

/// Children that each take a line.
struct Lines<'a, T>(&'a [T]);

/// A child with a word before it, or nothing if the child is absent.
struct Labelled<'a, T>(&'a str, &'a Option<T>);

impl Print for Node<'_> {
    fn print(&self, out: &mut Printer) {
        out.node(self.0, self.1);
    }
}

impl<T: Print> Print for Lines<'_, T> {
    fn print(&self, out: &mut Printer) {
        out.indent += 1;
        self.0.iter().for_each(|child| child.print(out.line()));
        out.indent -= 1;
    }
}

impl<T: Print> Print for Labelled<'_, T> {
    fn print(&self, out: &mut Printer) {
        if let Some(child) = self.1 {
            out.node(self.0, &[child]);
        }
    }
}

impl<T: Print> Print for Vec<T> {
    fn print(&self, out: &mut Printer) {
        self.iter().for_each(|child| child.print(out));
    }
}

impl<T: Print> Print for Option<T> {
    fn print(&self, out: &mut Printer) {
        self.iter().for_each(|child| child.print(out));
    }
}

impl<T: Print> Print for Box<T> {
    fn print(&self, out: &mut Printer) {
        T::print(self, out);
    }
}

impl<A: Print, B: Print> Print for (A, B) {
    fn print(&self, out: &mut Printer) {
        out.node("", &[&self.0, &self.1]);
    }
}

impl Print for &str {
    fn print(&self, out: &mut Printer) {
        out.word(self);
    }
}

impl<Op: Display> Print for Operator<Op> {
    fn print(&self, out: &mut Printer) {
        out.word(&self.op);
    }
}

impl Print for Name {
    fn print(&self, out: &mut Printer) {
        out.word(&self.text);
    }
}

impl Print for Path {
    fn print(&self, out: &mut Printer) {
        out.word(self);
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.qualifiers.iter().try_for_each(|qualifier| write!(f, "{}::", qualifier.text))?;
        f.write_str(&self.name.text)
    }
}

impl Print for Imported {
    fn print(&self, out: &mut Printer) {
        match self {
            Imported::Module => {}
            Imported::Renamed(name) => out.node("as", &[name]),
            Imported::Items(names) => out.node("items", &[names]),
        }
    }
}

impl Print for Item {
    fn print(&self, out: &mut Printer) {
        if self.public { out.node("pub", &[&self.kind]) } else { self.kind.print(out) }
    }
}

/// The type parameters of an item, if it has any.
struct Generics<'a>(&'a Vec<Name>);

impl Print for Generics<'_> {
    fn print(&self, out: &mut Printer) {
        if !self.0.is_empty() {
            out.node("generics", &[self.0]);
        }
    }
}

impl Print for ItemKind {
    fn print(&self, out: &mut Printer) {
        match self {
            ItemKind::Function(function) => function.print(out),
            ItemKind::Struct(Struct { name, type_parameters, fields, is_extern }) => {
                let head = if *is_extern { "extern-struct" } else { "struct" };
                out.node(head, &[name, &Generics(type_parameters), &Lines(fields)]);
            }
            ItemKind::Enum(Enum { name, type_parameters, variants }) => {
                out.node("enum", &[name, &Generics(type_parameters), &Lines(variants)]);
            }
            ItemKind::Alias(Alias { name, type_parameters, ty }) => {
                out.node("type", &[name, &Generics(type_parameters), ty]);
            }
            ItemKind::Const(Const { name, ty, value }) => {
                out.node("const", &[name, &Labelled(":", ty), value])
            }
            ItemKind::Test(Test { name, body }) => {
                out.node(format_args!("test {:?}", name.text), &[body])
            }
            ItemKind::Error(name) => out.node("error", &[name]),
        }
    }
}

impl Print for Function {
    fn print(&self, out: &mut Printer) {
        let head = match self.linkage {
            Linkage::Internal => "function",
            Linkage::Extern => "extern",
            Linkage::Export => "export",
        };
        let body: &dyn Print = match &self.body {
            FunctionBody::Block(block) => block,
            FunctionBody::Expr(value) => value,
            FunctionBody::Extern => &None::<Expr>,
        };
        let (generics, result) = (Generics(&self.type_parameters), Labelled("->", &self.result));
        let parameters: [&dyn Print; 2] = [&self.parameters, &self.is_variadic.then_some("...")];
        out.node(head, &[&self.name, &generics, &Node("", &parameters), &result, body]);
    }
}

impl Print for Parameter {
    fn print(&self, out: &mut Printer) {
        let head = match self.mode {
            ParameterMode::Plain if self.ty.is_none() => return self.name.print(out),
            ParameterMode::Plain => "",
            ParameterMode::Mutable => "var",
            ParameterMode::InOut => "&",
        };
        out.node(head, &[&self.name, &self.ty]);
    }
}

impl Print for Field {
    fn print(&self, out: &mut Printer) {
        let head = if self.is_private { "private" } else { "" };
        out.node(head, &[&self.name, &self.ty, &Labelled("=", &self.default)]);
    }
}

impl Print for Variant {
    fn print(&self, out: &mut Printer) {
        out.node("", &[&self.name, &self.payload]);
    }
}

impl Print for Type {
    fn print(&self, out: &mut Printer) {
        match &self.kind {
            TypeKind::Named { path, arguments } if arguments.is_empty() => out.word(path),
            TypeKind::Named { path, arguments } => out.node(path, &[arguments]),
            TypeKind::Array(element) => out.node("array", &[element]),
            TypeKind::Tuple(members) => out.node("tuple", &[members]),
            TypeKind::Map { key, value } => out.node("map", &[key, value]),
            TypeKind::Optional(inner) => out.node("optional", &[inner]),
            TypeKind::Function { parameters, result } => {
                out.node("function", &[parameters, &Labelled("->", result)]);
            }
            TypeKind::Error => out.node("error", &[]),
        }
    }
}

impl Print for Block {
    fn print(&self, out: &mut Printer) {
        out.node("block", &[&Lines(&self.statements)]);
    }
}

fn declarator(mutable: bool) -> &'static str {
    if mutable { "var" } else { "let" }
}

fn range_sign(inclusive: bool) -> &'static str {
    if inclusive { "..=" } else { ".." }
}

impl Print for Statement {
    fn print(&self, out: &mut Printer) {
        match &self.kind {
            StatementKind::Let { mutable, pattern, ty, value, otherwise } => {
                let (ty, otherwise) = (Labelled(":", ty), Labelled("else", otherwise));
                out.node(declarator(*mutable), &[pattern, &ty, value, &otherwise]);
            }
            StatementKind::Expr(value) => value.print(out),
            StatementKind::Step { target, step: Step::Increment, .. } => out.node("++", &[target]),
            StatementKind::Step { target, step: Step::Decrement, .. } => out.node("--", &[target]),
            StatementKind::If { branches, otherwise } => {
                out.node("if", &[branches, &Labelled("else", otherwise)]);
            }
            StatementKind::While { label, branch } => {
                out.node("while", &[&Labelled("label", label), branch])
            }
            StatementKind::For(each) => {
                let For { label, parallel, first, second, source, body } = &**each;
                let head = if parallel.is_some() { "parallel-for" } else { "for" };
                out.node(head, &[&Labelled("label", label), first, second, source, body])
            }
            StatementKind::Block(block) => block.print(out),
            StatementKind::Break(label) => out.node("break", &[label]),
            StatementKind::Continue(label) => out.node("continue", &[label]),
            StatementKind::Return(value) => out.node("return", &[value]),
            StatementKind::Error => out.node("error", &[]),
        }
    }
}

impl Print for Branch {
    fn print(&self, out: &mut Printer) {
        match &self.condition {
            Condition::Expr(condition) => condition.print(out),
            Condition::Let { mutable, pattern, value } => {
                out.node(declarator(*mutable), &[pattern, value])
            }
        }
        self.body.print(out);
    }
}

impl Print for ForSource {
    fn print(&self, out: &mut Printer) {
        match self {
            ForSource::Range { start, end, inclusive, step } => {
                out.node(range_sign(*inclusive), &[start, end, &Labelled("step", step)]);
            }
            ForSource::Collection(collection) => collection.print(out),
        }
    }
}

impl Print for Expr {
    fn print(&self, out: &mut Printer) {
        match &self.kind {
            ExprKind::Literal(literal) => literal.print(out),
            ExprKind::Format(parts) => out.node("format", &[parts]),
            ExprKind::Path(path) => out.word(path),
            ExprKind::Group(inner) => out.node("group", &[inner]),
            ExprKind::Array(elements) => out.node("array", &[elements]),
            ExprKind::Tuple(members) => out.node("tuple", &[members]),
            ExprKind::Map(entries) => out.node("map", &[entries]),
            ExprKind::Struct { path, fields } => out.node("struct", &[path, fields]),
            ExprKind::New { element, sizes } => out.node("new", &[element, sizes]),
            ExprKind::Closure(closure) => {
                let Closure { parameters, result, body } = &**closure;
                out.node("closure", &[&Node("", &[parameters]), &Labelled("->", result), body]);
            }
            ExprKind::Call { callee, arguments } => out.node("call", &[callee, arguments]),
            ExprKind::MethodCall { receiver, name, arguments } => {
                out.node("method", &[receiver, name, arguments])
            }
            ExprKind::InOut(place) => out.node("in-out", &[place]),
            ExprKind::OptionalLink { optional, link, .. } => out.node("?.", &[optional, link]),
            ExprKind::Range { start, end, inclusive } => {
                out.node(range_sign(*inclusive), &[start, end])
            }
            ExprKind::Field { base, name } => out.node("field", &[base, name]),
            ExprKind::Index { base, index } => out.node("index", &[base, index]),
            ExprKind::Slice { base, start, end, inclusive } => {
                out.node("slice", &[base, start, &range_sign(*inclusive), end]);
            }
            ExprKind::Unary { operator, operand } => out.node(operator.op, &[operand]),
            ExprKind::Binary { operator, left, right } => out.node(operator.op, &[left, right]),
            ExprKind::Chain { first, links } => out.node("chain", &[first, links]),
            ExprKind::Conditional { condition, then, otherwise } => {
                out.node("choose", &[condition, then, otherwise])
            }
            ExprKind::Cast { operand, ty, .. } => out.node("cast", &[operand, ty]),
            ExprKind::DynamicCast { operand, ty, .. } => out.node("dynamic-cast", &[operand, ty]),
            ExprKind::Try(operand) => out.node("try", &[operand]),
            ExprKind::Assign { operator, target, value } => {
                out.node("assign", &[&operator.op.map(|op| op.spelling()), target, value]);
            }
            ExprKind::Match { subject, arms } => out.node("match", &[subject, &Lines(arms)]),
            ExprKind::Block { statements, value } => {
                out.node("block", &[&Lines(statements), &Labelled("value", value)]);
            }
            ExprKind::Error => out.node("error", &[]),
        }
    }
}

impl Print for Literal {
    fn print(&self, out: &mut Printer) {
        match self {
            Literal::Integer(value) => out.word(value),
            Literal::Unsigned(value) => out.word(format_args!("{value}u")),
            Literal::Float(value, _) => out.word(format_args!("{value:?}")),
            Literal::Char(value) => out.word(format_args!("{value:?}")),
            Literal::String(value) => out.word(format_args!("{value:?}")),
            Literal::Bytes(value) => out.word(format_args!("b\"{}\"", value.escape_ascii())),
            Literal::Bool(value) => out.word(value),
            Literal::Null => out.word("null"),
        }
    }
}

impl Print for FormatPart {
    fn print(&self, out: &mut Printer) {
        match self {
            FormatPart::Text(text) => out.word(format_args!("{text:?}")),
            FormatPart::Field { value, format, counts } => {
                out.node("show", &[value, format, counts])
            }
        }
    }
}

impl Print for Format {
    fn print(&self, out: &mut Printer) {
        let parts = [
            self.alignment.map(|alignment| format!("align={alignment:?} fill={:?}", self.fill)),
            self.plus.then(|| "plus".into()),
            self.zeros.then(|| "zeros".into()),
            self.thousands.then(|| "thousands".into()),
            self.exponent.then(|| "exponent".into()),
            self.width.map(|width| format!("width={width}")),
            self.precision.map(|precision| format!("precision={precision}")),
            self.radix.map(|radix| format!("radix={radix:?}")),
        ];
        parts.into_iter().flatten().for_each(|part| out.word(part));
    }
}

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Count::Fixed(count) => count.fmt(f),
            Count::Computed => f.write_str("computed"),
        }
    }
}

impl Print for Arm {
    fn print(&self, out: &mut Printer) {
        out.node("arm", &[&self.pattern, &Labelled("if", &self.guard), &self.body]);
    }
}

impl Print for Pattern {
    fn print(&self, out: &mut Printer) {
        match &self.kind {
            PatternKind::Wildcard => out.word("_"),
            PatternKind::Name(name) => name.print(out),
            PatternKind::Literal(literal) => literal.print(out),
            PatternKind::Range { low, high, inclusive } => {
                out.node(range_sign(*inclusive), &[low, high])
            }
            PatternKind::Tuple(members) => out.node("tuple", &[members]),
            PatternKind::Variant { path, payload } => out.node("variant", &[path, payload]),
            PatternKind::Present(inner) => out.node("present", &[inner]),
            PatternKind::Alternatives(patterns) => out.node("either", &[patterns]),
            PatternKind::Error => out.node("error", &[]),
        }
    }
}
