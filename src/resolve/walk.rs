//! The walk over one body.

use super::index::Symbol;
use super::names::address;
use super::scopes::Mention;
use super::{BindingId, Items, Names, Resolver, Role, errors};
use crate::diagnostic::closest;
use crate::rules::UnaryOp;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, PatternKind, StatementKind};
use crate::tree::Mode;

impl Items<'_> {
    pub fn function_names(&self, function: usize) -> &Names {
        let item = &self.functions[function];
        let ast::Function { name, type_parameters, parameters, body, .. } = item.syntax;
        item.names.get_or_init(|| {
            Resolver::new(self, name.span, type_parameters).body(|this| match body {
                ast::FunctionBody::Block(block) => {
                    this.with_parameters(parameters, block.span, |this| this.block(block))
                }
                ast::FunctionBody::Expr(value) => {
                    this.with_parameters(parameters, value.span, |this| this.expr(value))
                }
                ast::FunctionBody::Extern => {}
            })
        })
    }

    pub fn constant_names(&self, constant: usize) -> &Names {
        let item = &self.constants[constant];
        let ast::Const { name, value, .. } = item.syntax;
        item.names.get_or_init(|| Resolver::new(self, name.span, &[]).body(|this| this.expr(value)))
    }

    /// The names in the defaults of a struct's fields. Each field owns the mistakes in its own.
    pub fn default_names(&self, declaration: usize) -> &Names {
        let item = &self.types[declaration];
        item.names.get_or_init(|| {
            Resolver::new(self, item.syntax.name().span, item.syntax.parameters()).body(|this| {
                for field in item.syntax.fields() {
                    this.owner = field.name.span;
                    this.exprs(&field.default);
                }
            })
        })
    }

    pub fn test_names(&self, test: usize) -> &Names {
        let item = &self.tests[test];
        let ast::Test { name, body } = item.syntax;
        item.names.get_or_init(|| Resolver::new(self, name.span, &[]).body(|this| this.block(body)))
    }

    /// The names of all of the user's functions, defaults and constants, and tests if they are wanted.
    pub fn user_bodies(&self, with_tests: bool) -> impl Iterator<Item = &Names> {
        let is_users = |module| !self.module(module).is_library;
        let functions =
            (0..self.functions.len()).filter(move |&it| is_users(self.functions[it].module));
        let constants =
            (0..self.constants.len()).filter(move |&it| is_users(self.constants[it].module));
        let tests =
            (0..self.tests.len()).filter(move |&it| with_tests && is_users(self.tests[it].module));
        let types = (0..self.types.len()).filter(move |&it| is_users(self.types[it].module));
        (functions.map(|it| self.function_names(it)))
            .chain(types.map(|it| self.default_names(it)))
            .chain(constants.map(|it| self.constant_names(it)))
            .chain(tests.map(|it| self.test_names(it)))
    }
}

fn mode(mutable: bool) -> Mode {
    if mutable { Mode::Mutable } else { Mode::Immutable }
}

impl<'a> Resolver<'a> {
    fn body(mut self, walk: impl FnOnce(&mut Self)) -> Box<Names> {
        walk(&mut self);
        self.warn_of_unused_variables();
        self.names.is_broken |= self.has_syntax_error;
        Box::new(self.names)
    }

    fn block(&mut self, block: &'a ast::Block) {
        self.scoped(block.span, |this| block.statements.iter().for_each(|it| this.statement(it)));
    }

    fn statement(&mut self, statement: &'a ast::Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Let { mutable, pattern, ty, value, otherwise } => {
                ty.iter().for_each(|ty| self.written_type(ty));
                value.iter().for_each(|value| self.initial_value(pattern, value));
                otherwise.iter().for_each(|block| self.block(block));
                match (value, otherwise) {
                    (Some(value), Some(_)) => {
                        self.parts_of(value, pattern, Role::Matched, mode(*mutable))
                    }
                    _ => self.pattern(pattern, Role::Declared, mode(*mutable)),
                }
            }
            StatementKind::Expr(value) => self.expr(value),
            StatementKind::Step { target, .. } => self.place(target, Mention::Change),
            StatementKind::If { branches, otherwise } => {
                for branch in branches {
                    self.scoped(branch.body.span, |this| {
                        this.condition(&branch.condition);
                        this.block(&branch.body);
                    });
                }
                otherwise.iter().for_each(|block| self.block(block));
            }
            StatementKind::While { label, branch } => self.scoped(span, |this| {
                this.condition(&branch.condition);
                this.loop_body(label, &branch.body);
            }),
            StatementKind::For(syntax) => self.scoped(span, |this| this.for_loop(syntax)),
            StatementKind::Block(block) => self.block(block),
            StatementKind::Break(label) => self.jump("break", label, span),
            StatementKind::Continue(label) => self.jump("continue", label, span),
            StatementKind::Return(value) => self.exprs(value),
            StatementKind::Error => self.has_syntax_error = true,
        }
    }

    fn initial_value(&mut self, pattern: &'a ast::Pattern, value: &'a ast::Expr) {
        let outer = self.scopes.closures_being_named.len();
        if let (PatternKind::Name(name), ExprKind::Closure(_)) = (&pattern.kind, &value.kind) {
            self.scopes.closures_being_named.push(&name.text);
        }
        self.expr(value);
        self.scopes.closures_being_named.truncate(outer);
    }

    fn written_type(&mut self, syntax: &'a ast::Type) {
        let template = self.value_template(syntax);
        self.names.types.insert(address(syntax), template);
    }

    fn condition(&mut self, condition: &'a ast::Condition) {
        match condition {
            ast::Condition::Expr(condition) => self.expr(condition),
            ast::Condition::Let { mutable, pattern, value } => {
                self.expr(value);
                self.parts_of(value, pattern, Role::Matched, mode(*mutable));
            }
        }
    }

    fn for_loop(&mut self, syntax: &'a ast::For) {
        match &syntax.source {
            ast::ForSource::Range { start, end, step, .. } => {
                self.exprs([start, end].into_iter().chain(step));
            }
            ast::ForSource::Collection(source) => self.expr(source),
        }
        if syntax.second.is_some() {
            self.pattern(&syntax.first, Role::Loop, Mode::Immutable);
        }
        let last = syntax.second.as_ref().unwrap_or(&syntax.first);
        match &syntax.source {
            ast::ForSource::Collection(source) => {
                self.parts_of(source, last, Role::Loop, Mode::Immutable)
            }
            ast::ForSource::Range { .. } => self.pattern(last, Role::Loop, Mode::Immutable),
        }
        self.loop_body(&syntax.label, &syntax.body);
    }

    fn loop_body(&mut self, label: &'a Option<ast::Name>, body: &'a ast::Block) {
        label.iter().for_each(|label| self.record_definition(label, Symbol::Label));
        self.scopes.loops.push(label.as_ref());
        self.block(body);
        self.scopes.loops.pop();
    }

    fn jump(&mut self, keyword: &str, label: &Option<ast::Name>, span: Span) {
        let Some(label) = label else {
            if self.scopes.loops.is_empty() {
                self.report(errors::outside_loop(keyword, span));
            }
            return;
        };
        let labels = || self.scopes.loops.iter().rev().flatten();
        match labels().find(|known| known.text == label.text) {
            Some(known) => self.record(label.span, known.span, Symbol::Label),
            None => {
                let similar = closest(&label.text, labels().map(|known| known.text.as_str()));
                self.report(errors::unknown_label(label, similar));
            }
        }
    }

    /// Declares the names of a pattern in the current scope.
    fn pattern(&mut self, pattern: &'a ast::Pattern, role: Role, mode: Mode) {
        self.pattern_part(pattern, role, mode, self.next_binding());
    }

    /// As [`Self::pattern`]. If `whole` has `&`, the names stand for its parts.
    fn parts_of(&mut self, whole: &ast::Expr, pattern: &'a ast::Pattern, role: Role, mode: Mode) {
        let first = self.next_binding();
        let is_in_place = matches!(whole.kind, ExprKind::InOut(_));
        self.pattern(pattern, role, if is_in_place { Mode::InOut } else { mode });
        let is_place = matches!(
            whole.kind,
            ExprKind::Path(_) | ExprKind::Field { .. } | ExprKind::Index { .. }
        );
        for binding in &mut self.names.bindings[first.0..] {
            binding.copied_from = is_place.then_some(whole.span);
        }
    }

    fn pattern_part(&mut self, part: &'a ast::Pattern, role: Role, mode: Mode, first: BindingId) {
        let module = self.context.module;
        let parts = match &part.kind {
            PatternKind::Name(name) if role != Role::Matched => {
                return self.declare(name, role, mode);
            }
            PatternKind::Name(name) => {
                if self.items.visible_constant(module, module, &name.text).is_none() {
                    self.declare_matched(name, mode, first);
                }
                return;
            }
            PatternKind::Range { low, high, .. } => return self.exprs([&**low, high]),
            PatternKind::Present(inner) => std::slice::from_ref(&**inner),
            PatternKind::Tuple(parts) | PatternKind::Alternatives(parts) => parts,
            PatternKind::Variant { path, payload } => {
                // Only the matched type can tell what a bare `Circle(r)` is.
                if !path.qualifiers.is_empty() {
                    self.mention(path, Mention::Call);
                }
                payload.as_deref().unwrap_or_default()
            }
            PatternKind::Error => return self.has_syntax_error = true,
            PatternKind::Wildcard | PatternKind::Literal(_) => return,
        };
        parts.iter().for_each(|part| self.pattern_part(part, role, mode, first));
    }

    /// An expression that is assigned, or passed with `&`.
    fn place(&mut self, syntax: &'a ast::Expr, mention: Mention) {
        let is_assigned = mention == Mention::Overwrite;
        match &syntax.kind {
            ExprKind::Path(path) if is_assigned && path.name.text == "_" => {}
            ExprKind::Path(path) => self.mention(path, mention),
            ExprKind::Group(inner) => self.place(inner, mention),
            ExprKind::Tuple(parts) if is_assigned => {
                parts.iter().for_each(|part| self.place(part, mention));
            }
            ExprKind::Field { base, .. } => self.place(base, Mention::Change),
            ExprKind::Index { base, index } => {
                self.place(base, Mention::Change);
                self.expr(index);
            }
            ExprKind::Unary { operator, operand } if operator.op == UnaryOp::Unwrap => {
                self.place(operand, Mention::Change);
            }
            _ => self.expr(syntax),
        }
    }

    fn arguments(&mut self, arguments: &'a [ast::Expr]) {
        for argument in arguments {
            self.expr(argument);
            if let Some(mistakes) = self.names.mistakes.get_mut(&self.owner) {
                errors::explain_named_argument(argument, &mut mistakes.errors);
            }
        }
    }

    fn exprs(&mut self, all: impl IntoIterator<Item = &'a ast::Expr>) {
        all.into_iter().for_each(|syntax| self.expr(syntax));
    }

    pub(super) fn expr(&mut self, syntax: &'a ast::Expr) {
        match &syntax.kind {
            ExprKind::Path(path) => self.mention(path, Mention::Read),
            ExprKind::Closure(closure) => self.closure(closure, syntax.span),
            ExprKind::Block { statements, value } => self.scoped(syntax.span, |this| {
                statements.iter().for_each(|statement| this.statement(statement));
                this.exprs(value.as_deref());
            }),
            ExprKind::Match { subject, arms } => {
                self.expr(subject);
                for arm in arms {
                    self.scoped(arm.body.span, |this| {
                        this.parts_of(subject, &arm.pattern, Role::Matched, Mode::Immutable);
                        this.exprs(arm.guard.iter().chain([&arm.body]));
                    });
                }
            }
            ExprKind::OptionalLink { optional, name, link } => self.scoped(link.span, |this| {
                this.expr(optional);
                this.declare(name, Role::Loop, Mode::InOut);
                this.expr(link);
            }),
            ExprKind::Struct { path, fields } => {
                self.struct_literal(path, fields);
                self.exprs(fields.iter().map(|(_, value)| value));
            }
            ExprKind::Call { callee, arguments } => {
                match &callee.kind {
                    ExprKind::Path(path) => self.mention(path, Mention::Call),
                    _ => self.expr(callee),
                }
                self.arguments(arguments);
            }
            ExprKind::MethodCall { receiver, arguments, .. } => {
                self.expr(receiver);
                self.arguments(arguments);
            }
            ExprKind::InOut(place) => self.place(place, Mention::Change),
            ExprKind::Assign { operator, target, value } => {
                let is_plain = operator.op.is_none();
                self.place(target, if is_plain { Mention::Overwrite } else { Mention::Change });
                self.expr(value);
            }
            ExprKind::New { element, sizes } => {
                self.written_type(element);
                self.exprs(sizes);
            }
            ExprKind::Cast { operand, ty, .. } | ExprKind::DynamicCast { operand, ty, .. } => {
                self.expr(operand);
                self.written_type(ty);
            }
            ExprKind::Format(parts) => {
                for part in parts {
                    if let ast::FormatPart::Field { value, counts, .. } = part {
                        self.exprs([value].into_iter().chain(counts));
                    }
                }
            }
            ExprKind::Array(parts) | ExprKind::Tuple(parts) => self.exprs(parts),
            ExprKind::Map(entries) => self.exprs(entries.iter().flat_map(|(k, v)| [k, v])),
            ExprKind::Group(inner)
            | ExprKind::Try(inner)
            | ExprKind::Field { base: inner, .. }
            | ExprKind::Unary { operand: inner, .. } => self.expr(inner),
            ExprKind::Index { base: left, index: right }
            | ExprKind::Range { start: left, end: right, .. }
            | ExprKind::Binary { left, right, .. } => self.exprs([&**left, right]),
            ExprKind::Slice { base, start, end, .. } => {
                self.exprs([base].into_iter().chain(start).chain(end).map(|part| &**part));
            }
            ExprKind::Chain { first, links } => {
                self.exprs([&**first].into_iter().chain(links.iter().map(|(_, operand)| operand)));
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                self.exprs([&**condition, then, otherwise]);
            }
            ExprKind::Literal(_) => {}
            ExprKind::Error => self.has_syntax_error = true,
        }
    }
}
