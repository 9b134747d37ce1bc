//! Freeing what has lost its last count.
//!
//! Dropping a deep type passes a depth down. Past a limit the object goes on the runtime's queue,
//! which the outermost drop then empties, so a list of a million nodes needs little stack.

use inkwell::IntPredicate;
use inkwell::values::{BasicValueEnum, FunctionValue, IntValue, PointerValue};

use super::alias::Tag;
use super::counting::Change;
use super::layout::{CELL_HEADER, WORD};
use super::value::{Header, Value};
use super::writer::{Built, Odds, Writer, as_arguments};
use crate::types::{Type, TypeKind};

/// The depth of a drop that no other drop caused. Queued drops start at 0.
const OUTERMOST: i64 = -1;
const DEEPEST: i64 = 200;

pub(super) const DESTRUCTOR: Tag = Tag::Header("destructor");

/// The parameters of every destructor.
struct Doomed<'ctx> {
    object: PointerValue<'ctx>,
    /// How to release what the object holds.
    release: Change<'ctx>,
}

impl<'ctx> Writer<'_, 'ctx> {
    pub fn depth_argument(
        &self,
        ty: Type,
        depth: Option<IntValue<'ctx>>,
    ) -> Option<IntValue<'ctx>> {
        self.unit.shapes.is_deep(ty).then(|| depth.unwrap_or(self.int(OUTERMOST)))
    }

    /// Releases a buffer, box or cell.
    pub fn release_object(
        &self,
        ty: Type,
        object: PointerValue<'ctx>,
        depth: Option<IntValue<'ctx>>,
    ) {
        let shapes = self.unit.shapes;
        let is_cell = matches!(shapes.types.kind(ty), TypeKind::Any | TypeKind::Function(..));
        let depth = self.depth_argument(ty, depth);
        let arguments: Vec<_> = [object.into()].into_iter().chain(depth.map(Into::into)).collect();
        let key = match shapes.types.element(ty) {
            Some(element) if !shapes.is_counted(element) => ("release_buffer", Type::VOID),
            _ if is_cell => ("release_cell", Type::VOID),
            _ => ("release", ty),
        };
        let helper = self.helper_for(key, &arguments, None, |w| {
            let object = w.parameter(0, "object").into_pointer_value();
            let depth = depth.map_or(w.int(0).into(), |_| w.parameter(1, "depth"));
            w.when(w.is_not_null(object), "present", Odds::Unknown, || {
                w.drop_owner(object, || w.destroy(ty, [object.into(), depth]));
            });
            w.return_void();
        });
        self.call_support(helper, &arguments);
    }

    fn destroy(&self, ty: Type, arguments: [BasicValueEnum<'ctx>; 2]) {
        let (shapes, object) = (self.unit.shapes, arguments[0].into_pointer_value());
        match *shapes.types.kind(ty) {
            TypeKind::Array(element) if !shapes.is_counted(element) => self.free_buffer(object),
            TypeKind::Any | TypeKind::Function(..) => {
                let code = self.read(
                    object.get_type().into(),
                    self.offset(object, WORD),
                    DESTRUCTOR,
                    "destructor",
                );
                let signature =
                    self.unit.function_type(&arguments.map(|value| value.get_type()), None);
                self.builder
                    .build_indirect_call(
                        signature,
                        code.into_pointer_value(),
                        &as_arguments(&arguments),
                        "",
                    )
                    .built();
            }
            TypeKind::Array(_) => _ = self.call(self.array_destructor(ty), &arguments),
            _ => _ = self.call(self.box_destructor(ty), &arguments),
        }
    }

    fn free_buffer(&self, buffer: PointerValue<'ctx>) {
        self.free(buffer, self.header(buffer, Header::SIZE));
    }

    fn array_destructor(&self, array: Type) -> FunctionValue<'ctx> {
        self.destructor(("destroy", array), |w, doomed| {
            let held = [w.storage(array, doomed.object), w.counted_end(doomed.object)];
            w.change_elements(doomed.release, array, held);
            w.free_buffer(doomed.object);
        })
    }

    /// A variant without a payload is static, so it never comes here.
    fn box_destructor(&self, ty: Type) -> FunctionValue<'ctx> {
        self.destructor(("destroy", ty), |w, doomed| {
            let value = Value::scalar(doomed.object);
            w.with_variant(ty, &value, |variant| {
                w.change_fields(doomed.release, ty, &value, variant);
                w.free(doomed.object, w.int(w.unit.box_size(ty, variant) as i64));
            });
        })
    }

    pub fn cell_destructor(&self, contents: Type) -> FunctionValue<'ctx> {
        self.destructor(("destroy_cell", contents), |w, doomed| {
            w.change_counts(
                doomed.release,
                contents,
                &Value::at(w.offset(doomed.object, CELL_HEADER)),
            );
            w.free(doomed.object, w.int((CELL_HEADER + w.unit.layout(contents).size) as i64));
        })
    }

    fn destructor(
        &self,
        key: (&'static str, Type),
        free: impl FnOnce(&Writer<'_, 'ctx>, Doomed<'ctx>),
    ) -> FunctionValue<'ctx> {
        let word = self.unit.context.i64_type().into();
        let signature = || self.unit.function_type(&[self.unit.pointer_type().into(), word], None);
        self.unit.helper(key, signature, |w| {
            let object = w.parameter(0, "object").into_pointer_value();
            let depth = w.parameter(1, "depth").into_int_value();
            if !w.unit.shapes.is_deep(key.1) {
                free(w, Doomed { object, release: Change::Release(None) });
                return w.return_void();
            }
            w.when(
                w.compare(depth, IntPredicate::SGT, w.int(DEEPEST)),
                "defer",
                Odds::Rare,
                || {
                    let itself = w.function.as_global_value().as_pointer_value();
                    w.runtime("defer_drop", &[itself.into(), object.into()]);
                    w.return_void();
                },
            );
            free(w, Doomed { object, release: Change::Release(Some(w.add(depth, w.int(1)))) });
            w.when(w.equals(depth, OUTERMOST), "drain", Odds::Unknown, || {
                _ = w.runtime("run_deferred_drops", &[])
            });
            w.return_void();
        })
    }
}
