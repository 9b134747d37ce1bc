//! Retaining, releasing and unsharing. Each is a small function per type, which LLVM inlines where
//! that pays. All of them accept the null pointers of vacant values and empty optionals.

use inkwell::attributes::AttributeLoc;
use inkwell::types::BasicTypeEnum;
use inkwell::values::{IntValue, PointerValue};

use super::layout::leaf;
use super::text::Words;
use super::value::{Address, Header, Value};
use super::writer::{Built, Odds, Writer, returned};
use crate::types::{Type, TypeKind};

/// A value up to this size can dissolve into registers, provided that its address goes nowhere.
const LARGEST_INLINED: u64 = 128;

#[derive(Clone, Copy)]
pub(super) enum Change<'ctx> {
    Retain,
    /// With the depth of the drop in progress, if there is one and the type is deep.
    Release(Option<IntValue<'ctx>>),
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn change_counts(&self, change: Change<'ctx>, ty: Type, value: &Value<'ctx>) {
        let shapes = self.unit.shapes;
        let object_leaf = match shapes.types.kind(ty) {
            _ if !shapes.is_counted(ty) => return,
            TypeKind::Any => leaf::CELL,
            TypeKind::Function(..) => leaf::ENVIRONMENT,
            TypeKind::String => return self.change_text(change, self.words(value)),
            TypeKind::Array(_) => leaf::BUFFER,
            _ if shapes.is_boxed(ty) => leaf::BUFFER,
            TypeKind::Optional(inner) => {
                return self.change_counts(change, *inner, &self.present(*inner, value));
            }
            _ if self.unit.stays_in_memory(ty) => {
                return self.change_in_memory(change, ty, value.address());
            }
            _ => return self.change_fields(change, ty, value, None),
        };
        let object = self.get(ty, value, object_leaf).into_pointer_value();
        match change {
            Change::Retain => self.retain_object(object),
            Change::Release(depth) => self.release_object(ty, object, depth),
        }
    }

    fn change_text(&self, change: Change<'ctx>, text: Words<'ctx>) {
        let job = if matches!(change, Change::Retain) { "retain" } else { "release" };
        let arguments = [text.head.into(), text.tail.into()];
        let helper = self.helper_for((job, Type::STRING), &arguments, None, |w| {
            let head = w.parameter(0, "head").into_pointer_value();
            let has_block = w.has_block(w.parameter(1, "tail").into_int_value());
            w.when(has_block, "long", Odds::Unknown, || match change {
                Change::Retain => w.add_owner(head),
                Change::Release(_) => {
                    w.drop_owner(head, || _ = w.runtime("text_free", &[head.into()]))
                }
            });
            w.return_void();
        });
        self.call_support(helper, &arguments);
    }

    /// Takes one from a count, and runs `destroy` if that was the last.
    pub fn drop_owner(&self, object: PointerValue<'ctx>, destroy: impl FnOnce()) {
        if self.unit.has_threads {
            return self.drop_owner_in_epoch(object, destroy);
        }
        self.when(self.equals(self.add_to_count(object, -1), 0), "last", Odds::Unknown, destroy);
    }

    fn retain_object(&self, object: PointerValue<'ctx>) {
        let signature = || self.unit.function_type(&[object.get_type().into()], None);
        let retain = self.unit.helper(("retain", Type::VOID), signature, |w| {
            let object = w.parameter(0, "object").into_pointer_value();
            w.when(w.is_not_null(object), "present", Odds::Unknown, || w.add_owner(object));
            w.return_void();
        });
        self.call_support(retain, &[object.into()]);
    }

    pub fn add_owner(&self, object: PointerValue<'ctx>) {
        match self.unit.has_threads {
            true => self.add_owner_in_epoch(object),
            false => _ = self.add_to_count(object, 1),
        }
    }

    /// Returns the new count.
    fn add_to_count(&self, object: PointerValue<'ctx>, amount: i64) -> IntValue<'ctx> {
        let count = self
            .builder
            .build_int_nsw_add(self.header(object, Header::COUNT), self.int(amount), "")
            .built();
        self.set_header(object, Header::COUNT, count);
        count
    }

    pub fn change_fields(
        &self,
        change: Change<'ctx>,
        ty: Type,
        value: &Value<'ctx>,
        variant: Option<usize>,
    ) {
        for (index, &(field, _)) in self.unit.record(ty, variant).fields.iter().enumerate() {
            if self.unit.shapes.is_counted(field) {
                self.change_counts(change, field, &self.field(ty, value, variant, index).1);
            }
        }
    }

    /// Runs `body` once for a record, and for an enum with whichever variant the value is.
    pub fn with_variant(&self, ty: Type, value: &Value<'ctx>, body: impl Fn(Option<usize>)) {
        let variants = self.unit.shapes.types.variants(ty);
        if variants.is_empty() {
            return body(None);
        }
        let (tag, end) = (self.variant_index(ty, value), self.block("end"));
        let with_payload =
            variants.iter().enumerate().filter(|(_, variant)| !variant.payload.is_empty());
        let arms: Vec<_> =
            with_payload.map(|(index, variant)| (index, self.block(&variant.name))).collect();
        let cases: Vec<_> =
            arms.iter().map(|&(index, block)| (self.int(index as i64), block)).collect();
        self.builder.build_switch(tag, end, &cases).built();
        for (index, block) in arms {
            self.enter(block);
            body(Some(index));
            self.jump_if_open(end);
        }
        self.enter(end);
    }

    fn change_in_memory(&self, change: Change<'ctx>, ty: Type, address: Address<'ctx>) {
        let (job, depth) = match change {
            Change::Retain => ("retain", None),
            Change::Release(depth) => ("release", self.depth_argument(ty, depth)),
        };
        let arguments: Vec<_> =
            [address.pointer.into()].into_iter().chain(depth.map(Into::into)).collect();
        let helper = self.helper_for((job, ty), &arguments, None, |w| {
            let value = Value::at(w.parameter(0, "value").into_pointer_value());
            let change = match change {
                Change::Retain => Change::Retain,
                Change::Release(_) => {
                    Change::Release(depth.map(|_| w.parameter(1, "depth").into_int_value()))
                }
            };
            w.with_variant(ty, &value, |variant| w.change_fields(change, ty, &value, variant));
            w.return_void();
        });
        if self.unit.optimizes() && self.unit.layout(ty).size <= LARGEST_INLINED {
            self.unit.mark(helper, AttributeLoc::Function, &["inlinehint"]);
        }
        self.call_support(helper, &arguments);
    }

    /// A helper whose parameters have the types of these arguments.
    pub fn helper_for(
        &self,
        key: (&'static str, Type),
        arguments: &[inkwell::values::BasicValueEnum<'ctx>],
        result: Option<BasicTypeEnum<'ctx>>,
        define: impl FnOnce(&Writer<'_, 'ctx>),
    ) -> inkwell::values::FunctionValue<'ctx> {
        let types = || arguments.iter().map(|argument| argument.get_type()).collect::<Vec<_>>();
        self.unit.helper(key, || self.unit.function_type(&types(), result), define)
    }

    pub fn is_unique(&self, object: PointerValue<'ctx>) -> IntValue<'ctx> {
        match self.unit.has_threads {
            true => self.is_unique_in_epoch(object),
            false => self.equals(self.header(object, Header::COUNT), 1),
        }
    }

    /// Unoptimized or cold code calls a helper, which keeps its IR short.
    pub fn make_unique(&self, ty: Type, place: Address<'ctx>) {
        if self.favors_speed() {
            return self.copy_if_shared(ty, place);
        }
        let arguments = [place.pointer.into()];
        let helper = self.helper_for(("make_unique", ty), &arguments, None, |w| {
            w.copy_if_shared(ty, w.parameter(0, "place").into_pointer_value().into());
            w.return_void();
        });
        self.call_support(helper, &arguments);
    }

    fn copy_if_shared(&self, ty: Type, place: Address<'ctx>) {
        let object = self.object(ty, &Value::Memory(place));
        let shared = self.builder.build_not(self.is_unique(object), "shared").built();
        self.when(shared, "copy", Odds::Rare, || match self.unit.shapes.is_boxed(ty) {
            true => self.put(ty, place, leaf::BUFFER, self.copy_box(ty, object)),
            false => self.move_array(ty, place, self.int(0)),
        });
    }

    /// A variant without a payload has nothing to write into, so it stays as it is.
    fn copy_box(&self, ty: Type, shared: PointerValue<'ctx>) -> PointerValue<'ctx> {
        let arguments = [shared.into()];
        let helper =
            self.helper_for(("copy", ty), &arguments, Some(shared.get_type().into()), |w| {
                let original = w.parameter(0, "original").into_pointer_value();
                w.with_variant(ty, &Value::scalar(original), |variant| {
                    w.return_scalar(w.copy_variant(ty, original, variant));
                });
                if !w.unit.shapes.types.variants(ty).is_empty() {
                    w.return_scalar(original);
                }
            });
        returned(self.call(helper, &arguments)).into_pointer_value()
    }

    fn copy_variant(
        &self,
        ty: Type,
        original: PointerValue<'ctx>,
        variant: Option<usize>,
    ) -> PointerValue<'ctx> {
        let copy = self.new_box(ty, variant);
        if self.unit.program.reports_copies {
            self.runtime("note_copy", &[self.int(self.unit.box_size(ty, variant) as i64).into()]);
        }
        for index in 0..self.unit.record(ty, variant).fields.len() {
            let (field, from) = self.field(ty, &Value::scalar(original), variant, index);
            let to = self.field(ty, &Value::scalar(copy), variant, index).1;
            self.store(field, to.address(), &from);
        }
        self.change_fields(Change::Retain, ty, &Value::scalar(copy), variant);
        match self.unit.has_threads {
            // Other threads may have let go meanwhile.
            true => self.release_object(ty, original, None),
            false => _ = self.add_to_count(original, -1),
        }
        copy
    }

    /// A box with its header, whose fields are still to be written.
    pub fn new_box(&self, ty: Type, variant: Option<usize>) -> PointerValue<'ctx> {
        let object = self.allocate(self.unit.box_size(ty, variant));
        self.set_variant(object, variant);
        object
    }

    pub fn set_variant(&self, object: PointerValue<'ctx>, variant: Option<usize>) {
        if let Some(index) = variant {
            self.set_header(object, Header::BOX_TAG, self.int(index as i64));
        }
    }
}
