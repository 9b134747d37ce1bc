//! Source text for a generated program. Each statement gets a line of its own.

mod expression;

use super::ast::{Action, Block, Expr, Form, Function, Mode, Name, Parameter, Program, Statement};
use super::operators::Rules;
use super::types::{Declaration, Type, list};

/// Prints the program, and records in each statement its line.
pub fn source(program: &Program) -> String {
    let mut printer =
        Printer { program, lines: Vec::new(), indent: 0, loops: 0, result_annotated: true };
    if program.rules != Rules::Standard {
        printer.line(format!("rules {};", program.rules.name()));
    }
    for (name, value) in &program.constants {
        printer.line(format!("const v{name} {} {};", printer.equals(), printer.inferred(value)));
    }
    printer.braced("pub function main()".into(), &program.main);
    for function in &program.functions {
        printer.function(function);
    }
    printer.declarations();
    printer.lines.join("\n") + "\n"
}

struct Printer<'a> {
    program: &'a Program,
    lines: Vec<String>,
    indent: usize,
    /// The number of loops around the current statement, which is the label of the next.
    loops: usize,
    result_annotated: bool,
}

impl Printer<'_> {
    fn line(&mut self, text: String) {
        self.lines.push("    ".repeat(self.indent) + &text);
    }

    fn equals(&self) -> &'static str {
        if self.program.rules == Rules::Classic { ":=" } else { "=" }
    }

    /// Prints the structs and enums that are mentioned. Going backwards finds indirect uses too.
    fn declarations(&mut self) {
        for (index, declaration) in self.program.declarations.0.iter().enumerate().rev() {
            let name = Type::Named(index).to_string();
            if !self.lines.iter().any(|line| line.contains(&name)) {
                continue;
            }
            self.line(match declaration {
                Declaration::Struct(fields) => self.structure(&Type::Named(index), fields),
                Declaration::Enum(variants) => {
                    let variants = variants.iter().map(|(name, types)| applied(name, list(types)));
                    format!("enum {name} {{ {} }}", list(variants))
                }
            });
        }
    }

    fn structure(&self, ty: &Type, types: &[Type]) -> String {
        let fields = types.iter().enumerate().map(|(i, ty)| match default(ty) {
            Some(value) => format!("m{i}: {ty} {} {value}", self.equals()),
            None => format!("private m{i}: {ty}"),
        });
        let mut text = format!("struct {ty} {{ {} }}", list(fields));
        if ty.replaces_derived() && matches!(types, [_, _, Type::Int]) {
            text += &format!(" operator ==(a: {ty}, b: {ty}) => a.m2 == b.m2;");
            text += &format!(" operator <=>(a: {ty}, b: {ty}) => (b.m2 <=> a.m2) * 7;");
            text += &format!(" operator string(a: {ty}) => f\"<{{a.m2}} {{(a.m0, a.m1)}}>\";");
        }
        text
    }

    fn function(&mut self, function: &Function) {
        let parameters = function.parameters.iter().map(|p| parameter(p, function.annotated));
        let mut header = match function.form {
            Form::Operator(sign) => format!("operator {sign}({})", list(parameters)),
            _ => format!("function {}({})", callee(function), list(parameters)),
        };
        if function.annotated && function.result != Type::Void {
            header += &format!(" -> {}", function.result);
        }
        self.result_annotated = function.annotated;
        self.braced(header, &function.body);
    }

    fn braced(&mut self, header: String, block: &Block) {
        self.line(header + " {");
        self.block(block);
        self.line("}".into());
    }

    fn looped(&mut self, header: String, body: &Block) {
        let label = leaves_outer(body).then(|| format!("loop{}: ", self.loops));
        self.loops += 1;
        self.braced(label.unwrap_or_default() + &header, body);
        self.loops -= 1;
    }

    fn block(&mut self, block: &Block) {
        self.indent += 1;
        for statement in block {
            statement.line.set(Some(self.lines.len() + 1));
            self.statement(statement);
        }
        self.indent -= 1;
    }

    fn statement(&mut self, statement: &Statement) {
        let word = if statement.is_parallel { "parallel for" } else { "for" };
        let Statement { action, operands, blocks, .. } = statement;
        let text = match action {
            Action::If(binding) => return self.branches(*binding, &operands[0], blocks),
            Action::While(binding) => {
                let header = format!("while {}", self.condition(*binding, &operands[0]));
                return self.looped(header, &blocks[0]);
            }
            Action::ForRange { counter, inclusive } => {
                let header = format!("{word} v{counter} in {}", self.range(operands, *inclusive));
                return self.looped(header, &blocks[0]);
            }
            Action::ForEach(names) => {
                let header =
                    format!("{word} {} in {}", variables(names), self.operand(&operands[0]));
                return self.looped(header, &blocks[0]);
            }
            Action::LetElse(name) => {
                self.line(format!("{} else {{", self.condition(Some(*name), &operands[0])));
                self.block(&blocks[0]);
                "}".into()
            }
            Action::LeaveOuter { breaks } => {
                let word = if *breaks { "break" } else { "continue" };
                format!("{word} loop{}", self.loops.saturating_sub(2))
            }
            Action::Match(patterns) => {
                self.line(format!("match {} {{", self.operand(&operands[0])));
                self.indent += 1;
                for ((pattern, guard), body) in patterns.iter().zip(&operands[1..]).zip(blocks) {
                    self.braced(self.arm(pattern, guard), body);
                }
                self.indent -= 1;
                return self.line("}".into());
            }
            Action::Let { name, mutable, annotation } => {
                self.declaration(*name, *mutable, annotation.as_ref(), operands.first())
            }
            Action::Destructure(names) => {
                let value = self.inferred(&operands[0]);
                format!("var ({}) {} {value}", variables(names), self.equals())
            }
            Action::AssignAll => {
                let (places, values) = operands.split_at(operands.len() / 2);
                let places = list(places.iter().map(|place| self.place(place)));
                format!("({places}) {} ({})", self.equals(), self.all(values, false))
            }
            Action::Evaluate => self.inferred(&operands[0]),
            Action::Increment => format!("{}++", self.place(&operands[0])),
            Action::Print => format!("println({})", self.all(operands, false)),
            Action::Exit(status) => format!("exit({status})"),
            Action::Panic => "panic(\"stop\")".into(),
            Action::Break => "break".into(),
            Action::Continue => "continue".into(),
            Action::Return if operands.is_empty() => "return".into(),
            Action::Return => format!("return {}", self.all(operands, self.result_annotated)),
        };
        self.line(text + ";");
    }

    fn declaration(
        &self,
        name: Name,
        mutable: bool,
        annotation: Option<&Type>,
        value: Option<&Expr>,
    ) -> String {
        let mut text = format!("{} v{name}", if mutable { "var" } else { "let" });
        if let Some(ty) = annotation {
            text += &format!(": {ty}");
        }
        if let Some(value) = value {
            text += &format!(" {} {}", self.equals(), self.value(value, annotation.is_some()));
        }
        text
    }

    fn branches(&mut self, binding: Option<Name>, condition: &Expr, blocks: &[Block]) {
        self.line(format!("if {} {{", self.condition(binding, condition)));
        self.block(&blocks[0]);
        if !blocks[1].is_empty() {
            self.line("} else {".into());
            self.block(&blocks[1]);
        }
        self.line("}".into());
    }

    fn condition(&self, binding: Option<Name>, value: &Expr) -> String {
        let prefix = binding.map(|name| format!("let v{name} {} ", self.equals()));
        prefix.unwrap_or_default() + &self.operand(value)
    }

    fn range(&self, operands: &[Expr], inclusive: bool) -> String {
        let (start, end) = (self.operand(&operands[0]), self.operand(&operands[1]));
        let step = operands.get(2).map(|step| format!(" step {}", self.operand(step)));
        format!("{start}{}{end}{}", if inclusive { "..=" } else { ".." }, step.unwrap_or_default())
    }
}

/// The default of every field of this type. A literal leaves out a field that is written so.
fn default(ty: &Type) -> Option<&'static str> {
    match ty {
        Type::Int => Some("3"),
        Type::Text => Some("\"word\""),
        Type::Optional(_) => Some("null"),
        Type::Array(_) => Some("[]"),
        _ => None,
    }
}

fn leaves_outer(block: &Block) -> bool {
    block.iter().any(|statement| {
        matches!(statement.action, Action::LeaveOuter { .. })
            || statement.blocks.iter().any(leaves_outer)
    })
}

fn callee(function: &Function) -> String {
    match function.form {
        Form::Overload => "shared".into(),
        Form::Next => "next".into(),
        _ => format!("f{}", function.name),
    }
}

fn parameter(Parameter { name, ty, mode }: &Parameter, annotated: bool) -> String {
    match (mode, annotated) {
        (Mode::Plain, true) => format!("v{name}: {ty}"),
        (Mode::Var, true) => format!("var v{name}: {ty}"),
        (Mode::InOut, true) => format!("v{name}: &{ty}"),
        (Mode::Plain, false) => format!("v{name}"),
        (Mode::Var, false) => format!("var v{name}"),
        (Mode::InOut, false) => format!("&v{name}"),
    }
}

fn variables(names: &[Name]) -> String {
    list(names.iter().map(|name| format!("v{name}")))
}

/// A variant with its payload, if it has one.
pub fn applied(name: &str, payload: String) -> String {
    if payload.is_empty() { name.into() } else { format!("{name}({payload})") }
}
