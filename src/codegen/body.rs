//! Translates the statements of one MIR function.

use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::{FunctionValue, IntValue, PointerValue};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Debug;
use super::arithmetic::{Operation, Scalar};
use super::counting::Change;
use super::debug::Scopes;
use super::layout::leaf;
use super::odds::Failures;
use super::tail::TailCalls;
use super::unit::Unit;
use super::value::{Address, Value};
use super::writer::{Built, Odds, Writer};
use super::{releases, text};
use crate::mir::*;
use crate::source::Span;
use crate::tree::Primitive;
use crate::types::Type;

/// In statements. LLVM's instruction selection takes more than linear time in a block's length.
const LONGEST_BLOCK: usize = 500;

pub(super) struct Body<'u, 'ctx> {
    pub unit: &'u Unit<'u, 'ctx>,
    pub w: Writer<'u, 'ctx>,
    pub source: &'u Function,
    usage: Usage,
    failures: Failures,
    /// The locals that need an address, because a short string in them is read by its bytes.
    addressed: FxHashSet<Local>,
    /// Where each local is, once it has been set.
    homes: Vec<Option<Value<'ctx>>>,
    /// One for each local, however often it is set, so that LLVM can keep the elements in registers.
    stack_buffers: FxHashMap<Local, PointerValue<'ctx>>,
    blocks: Vec<Option<BasicBlock<'ctx>>>,
    /// The source of the current statement.
    span: Option<Span>,
    scopes: Option<Scopes<'u, 'ctx>>,
    pub tail: Option<TailCalls<'ctx>>,
}

impl<'u, 'ctx> Body<'u, 'ctx> {
    pub fn translate(
        unit: &'u Unit<'u, 'ctx>,
        source: &'u Function,
        function: FunctionValue<'ctx>,
    ) {
        let w = Writer::new(unit, function);
        let mut body = Body {
            unit,
            scopes: Scopes::new(&w, source),
            w,
            source,
            usage: Usage::of(source),
            failures: Failures::of(unit, source),
            addressed: source.body.iter().filter_map(|s| text::read_by_bytes(&s.kind)).collect(),
            homes: vec![None; source.locals.len()],
            stack_buffers: FxHashMap::default(),
            blocks: vec![None; source.labels.len()],
            span: None,
            tail: None,
        };
        if source.follows_deep_values {
            body.w.move_to_new_stack_if_low();
        }
        body.tail = TailCalls::begin(&body.w, source);
        body.receive_parameters();
        (0..source.parameter_count).for_each(|index| body.show(Local(index)));
        for (position, (statement, in_loop)) in source.statements().enumerate() {
            body.span = statement.span;
            body.w.is_cold = source.is_mostly_cold && !in_loop;
            if position % LONGEST_BLOCK == LONGEST_BLOCK - 1 && statement.kind.label().is_none() {
                body.w.enter(body.w.block("more"));
            }
            if let (Some(scopes), Some(span)) = (&mut body.scopes, statement.span) {
                scopes.move_to(&body.w, position, span);
            }
            if unit.program.reports_copies
                && statement.span.is_some()
                && (position == 0 || may_copy(&statement.kind))
            {
                body.w.runtime("note_line", &[body.site().into()]);
            }
            body.jump_if_tail_call(position, &statement.kind);
            body.statement(position, &statement.kind);
            statement.kind.defined().into_iter().for_each(|local| body.show(local));
        }
    }

    /// Tells the debugger of a variable that has just been set.
    fn show(&mut self, local: Local) {
        let scopes = self.scopes.as_mut().filter(|scopes| scopes.wants(local));
        if let (Some(scopes), Some(Value::Memory(home))) = (scopes, &self.homes[local.0]) {
            if local.0 < self.source.parameter_count {
                scopes.receive(&self.w, local, home.pointer);
            } else {
                scopes.open(&self.w, local, home.pointer, self.usage.last_use(local));
            }
        }
    }

    /// Where to report a fault in the current statement.
    pub fn site(&self) -> PointerValue<'ctx> {
        match self.span {
            Some(span) => self.unit.site(span),
            None if self.source.takes_site => self
                .w
                .parameter(self.w.function.count_params() as usize - 1, "site")
                .into_pointer_value(),
            None => self.unit.pointer_type().const_null(),
        }
    }

    fn receive_parameters(&mut self) {
        let mut next = usize::from(self.unit.stays_in_memory(self.source.result));
        for (index, parameter) in self.source.parameters().iter().enumerate() {
            let name = parameter.name.as_deref().unwrap_or("");
            let by_address = self.unit.is_passed_by_address(parameter);
            let count = if by_address { 1 } else { self.unit.argument_types(parameter.ty).len() };
            let part_name = |i: usize| {
                if count == 1 || name.is_empty() { name.to_owned() } else { format!("{name}.{i}") }
            };
            let leaf = |i: usize| {
                let passed = self.w.parameter(next + i, &part_name(i));
                self.tail.as_ref().map_or(passed, |tail| tail.parameter(next + i))
            };
            let leaves: super::value::Leaves = (0..count).map(leaf).collect();
            next += count;
            let value = if by_address {
                Value::at(leaves[0].into_pointer_value())
            } else {
                Value::Registers(leaves)
            };
            let stays = parameter.holding == Holding::InOut || self.usage.is_fixed(Local(index));
            let needs_slot =
                self.unit.options.debug == Debug::Full || self.addressed.contains(&Local(index));
            if stays && (by_address || !needs_slot) {
                self.homes[index] = Some(value);
            } else {
                let slot = self.slot(Local(index));
                self.w.store(parameter.ty, slot, &value);
            }
        }
    }

    /// The stack slot of a local.
    pub fn slot(&mut self, local: Local) -> Address<'ctx> {
        let variable = self.source.variable(local);
        let home = self.homes[local.0].get_or_insert_with(|| {
            let name = match &variable.name {
                Some(name) if local.0 < self.source.parameter_count => &format!("{name}.addr"),
                name => name.as_deref().unwrap_or(""),
            };
            Value::at(self.w.alloca(self.unit.layout(variable.ty).llvm, name))
        });
        home.address()
    }

    /// A local that is set once stays in registers, unless its name should show in the IR.
    fn assign(&mut self, local: Local, value: &Value<'ctx>) {
        let variable = self.source.variable(local);
        let shown = variable.name.is_some()
            && (!self.unit.optimizes() || self.unit.options.debug == Debug::Full);
        if self.usage.is_fixed(local)
            && !variable.mutable
            && !shown
            && !self.addressed.contains(&local)
            && !self.unit.stays_in_memory(variable.ty)
        {
            self.homes[local.0] = Some(self.w.loaded(variable.ty, value));
        } else {
            let slot = self.slot(local);
            self.w.store(variable.ty, slot, value);
        }
    }

    fn block(&mut self, label: Label) -> BasicBlock<'ctx> {
        *self.blocks[label.0].get_or_insert_with(|| self.w.block(&self.source.labels[label.0]))
    }

    fn statement(&mut self, position: usize, statement: &StatementKind) {
        match statement {
            StatementKind::Let(local, rvalue) => {
                let value = self.rvalue(*local, rvalue);
                self.assign(*local, &value);
            }
            StatementKind::Store(place, value) => {
                let (value, (ty, target)) = (self.operand(value).1, self.place(place));
                self.w.store(ty, target.address(), &value);
            }
            StatementKind::Check(check) => self.check(check),
            StatementKind::MakeUnique(place) => {
                let (ty, value) = self.place(place);
                self.w.make_unique(ty, value.address());
            }
            StatementKind::Retain(place) => self.change_counts(Change::Retain, place),
            StatementKind::Release(place) => {
                for part in releases::needed(self.unit, self.source, position, place) {
                    self.change_counts(Change::Release(None), &part);
                }
            }
            StatementKind::KeepAlive(_) => {}
            StatementKind::Label(label) | StatementKind::LoopStart(label, _) => {
                let block = self.block(*label);
                self.w.enter(block);
            }
            StatementKind::Jump(label) | StatementKind::LoopEnd(label) => {
                let block = self.block(*label);
                self.w.jump_if_open(block);
            }
            StatementKind::Branch { condition, then, otherwise, likely } => {
                let (condition, targets) =
                    (self.integer(condition), [self.block(*then), self.block(*otherwise)]);
                self.w.branch(
                    condition,
                    targets,
                    if *likely { Odds::Likely } else { self.failures.odds(*then, *otherwise) },
                );
            }
            StatementKind::Return(value) => {
                let (ty, value) = self.operand(value);
                self.w.return_value(ty, &value);
            }
            StatementKind::Unreachable => _ = self.w.builder.build_unreachable().built(),
        }
    }

    fn change_counts(&mut self, change: Change<'ctx>, place: &Place) {
        let (ty, value) = self.place(place);
        self.w.change_counts(change, ty, &value);
    }

    fn check(&mut self, check: &Check) {
        let (holds, names, fault, mut values) = match check {
            Check::Bounds(array, index) => {
                let ((ty, array), index) = (self.place(array), self.scalar(index));
                let length = self.w.length(ty, &array);
                let fault =
                    if index.ty == Type::UINT { "fault_unsigned_index" } else { "fault_index" };
                let in_bounds = self.w.compare(index.int(), IntPredicate::ULT, length);
                (in_bounds, ["in_bounds", "out_of_bounds"], fault, vec![index.value, length.into()])
            }
            Check::Present(optional) => {
                let (ty, value) = self.place(optional);
                (self.w.is_present(ty, &value), ["present", "null"], "fault_null", vec![])
            }
            Check::NonZeroStep(step) => {
                let step = self.integer(step);
                (
                    self.w.compare(step, IntPredicate::NE, self.w.int(0)),
                    ["step", "zero_step"],
                    "fault_step",
                    vec![],
                )
            }
        };
        values.push(self.site().into());
        self.w.require(holds, names, || _ = self.w.runtime(fault, &values));
    }

    /// The value to give `destination`, which may already be in its slot.
    fn rvalue(&mut self, destination: Local, rvalue: &Rvalue) -> Value<'ctx> {
        let ty = self.source.variable(destination).ty;
        match rvalue {
            Rvalue::Use(value) | Rvalue::Borrow(value) => self.operand(value).1,
            Rvalue::Take(place) => self.take(destination, place),
            Rvalue::Unary(primitive, a, overflow) => {
                let a = self.scalar(a);
                self.operate(*primitive, *overflow, |operation| operation.unary(a))
            }
            Rvalue::Binary(primitive, a, b, overflow) => {
                let (a, b) = (self.scalar(a), self.scalar(b));
                self.operate(*primitive, *overflow, |operation| operation.binary(a, b))
            }
            Rvalue::Convert(value) => {
                let value = self.scalar(value);
                Value::scalar(self.w.convert(value, ty))
            }
            Rvalue::Select(condition, a, b) => {
                let (condition, a, b) = (self.integer(condition), self.scalar(a), self.scalar(b));
                Value::scalar(self.w.select(condition, a.value, b.value))
            }
            Rvalue::Query(query, place) => Value::scalar(self.query(*query, place)),
            Rvalue::Character { text, index, known_ascii } => {
                let ((_, text), index) = (self.place(text), self.integer(index));
                Value::scalar(self.w.character(&text, index, *known_ascii))
            }
            Rvalue::FromAny(place) => self.open_any(ty, place),
            Rvalue::Aggregate(kind, parts) => self.aggregate(destination, *kind, parts),
            Rvalue::Filled(length, value) => self.filled(ty, length, value),
            Rvalue::StackArray(elements) => {
                let buffer = self.stack_buffers.entry(destination);
                let buffer = *buffer.or_insert_with(|| self.w.stack_buffer(ty, elements.len()));
                self.with_elements(ty, self.w.stack_array(ty, buffer, elements.len()), elements)
            }
            Rvalue::Call(callee, arguments) => self.call(destination, callee, arguments),
        }
    }

    fn operate(
        &self,
        primitive: Primitive,
        overflow: Overflow,
        apply: impl FnOnce(&Operation<'_, 'ctx>) -> inkwell::values::BasicValueEnum<'ctx>,
    ) -> Value<'ctx> {
        Value::scalar(apply(&Operation {
            writer: &self.w,
            primitive,
            overflow,
            site: &|| self.site(),
        }))
    }

    fn take(&mut self, destination: Local, place: &Place) -> Value<'ctx> {
        let (ty, source) = self.place(place);
        let mut taken = self.w.loaded(ty, &source);
        if self.unit.stays_in_memory(ty) {
            taken = Value::Memory(self.slot(destination));
            self.w.store(ty, taken.address(), &source);
        }
        if self.unit.shapes.is_counted(ty) {
            self.w.store_vacant(ty, source.address());
        }
        taken
    }

    fn query(&mut self, query: Query, place: &Place) -> IntValue<'ctx> {
        let (ty, value) = self.place(place);
        let w = &self.w;
        match query {
            Query::IsAscii => w.is_ascii(&value),
            Query::Length => w.length(ty, &value),
            Query::IsPresent => w.is_present(ty, &value),
            Query::VariantIndex => w.variant_index(ty, &value),
            Query::Holds(held) => {
                w.equals(w.get(ty, &value, leaf::TYPE_ID).into_int_value(), held.index() as i64)
            }
            Query::IsUnique => w.is_unique(w.object(ty, &value)),
        }
    }

    pub fn place(&mut self, place: &Place) -> (Type, Value<'ctx>) {
        let root = self.source.variable(place.local);
        let value = match (root.holding, &self.homes[place.local.0]) {
            (Holding::Global(id), _) => Value::at(self.unit.global(id)),
            (_, Some(home)) => home.clone(),
            (_, None) => Value::Memory(self.slot(place.local)),
        };
        place
            .path
            .iter()
            .fold((root.ty, value), |(ty, value), &step| self.project(ty, &value, step))
    }

    fn project(&mut self, ty: Type, value: &Value<'ctx>, step: Projection) -> (Type, Value<'ctx>) {
        let inner = self.unit.shapes.projected_type(ty, step);
        match step {
            Projection::Field { index, .. } => self.w.field(ty, value, None, index),
            Projection::Payload { variant, index, .. } => {
                self.w.field(ty, value, Some(variant), index)
            }
            Projection::Present => (inner, self.w.present(inner, value)),
            Projection::Element(index) => {
                let index = self.integer(&index.into());
                (inner, Value::Memory(self.w.element(ty, self.w.first(ty, value), index)))
            }
        }
    }

    pub fn operand(&mut self, operand: &Operand) -> (Type, Value<'ctx>) {
        match operand {
            Operand::Constant(constant) => (constant.ty(), self.unit.constant(constant)),
            Operand::Copy(place) | Operand::Move(place) => self.place(place),
        }
    }

    pub fn scalar(&mut self, operand: &Operand) -> Scalar<'ctx> {
        let (ty, value) = self.operand(operand);
        Scalar { ty, value: self.w.get(ty, &value, 0) }
    }

    pub fn integer(&mut self, operand: &Operand) -> IntValue<'ctx> {
        self.scalar(operand).int()
    }
}

fn may_copy(statement: &StatementKind) -> bool {
    matches!(statement, StatementKind::MakeUnique(_) | StatementKind::Let(_, Rvalue::Call(..)))
}
