//! Counts in a program that has a `parallel for`. `runtime/abi/threads.rs` explains its epochs.
//!
//! One comparison with the epoch's floor tells that an object is private, and then its count changes
//! as in any other program. An older object takes a call of a helper, which is atomic while a loop
//! runs, and otherwise moves the object to the present epoch.

use std::mem::offset_of;

use inkwell::attributes::AttributeLoc;
use inkwell::values::{BasicValue, BasicValueEnum, CallSiteValue, IntValue, PointerValue};
use inkwell::{AtomicOrdering, AtomicRMWBinOp, GlobalVisibility, IntPredicate};

use super::alias::Tag;
use super::resize::PRESERVE_MOST;
use super::unit::Unit;
use super::value::Header;
use super::writer::{Built, Odds, Writer, returned};
use crate::abi::{EPOCH_BITS, Epoch, FROZEN, IMMORTAL};
use crate::types::Type;

const COUNT: Tag = Tag::Header("count");

impl<'ctx> Unit<'_, 'ctx> {
    /// The count of a literal.
    pub fn immortal(&self) -> IntValue<'ctx> {
        self.int(if self.has_threads { FROZEN } else { IMMORTAL })
    }

    fn epoch(&self) -> PointerValue<'ctx> {
        const SYMBOL: &str = "ferrule_epoch";
        let global = self.module.get_global(SYMBOL).unwrap_or_else(|| {
            let ty = self.context.i8_type().array_type(size_of::<Epoch>() as u32);
            let global = self.module.add_global(ty, None, SYMBOL);
            global.set_visibility(GlobalVisibility::Hidden);
            global.set_alignment(align_of::<Epoch>() as u32);
            global
        });
        global.as_pointer_value()
    }
}

impl<'ctx> Writer<'_, 'ctx> {
    fn epoch_field(&self, offset: usize, name: &str) -> IntValue<'ctx> {
        let field = self.offset(self.unit.epoch(), offset as u64);
        self.read(self.unit.context.i64_type().into(), field, Tag::Header("epoch"), name)
            .into_int_value()
    }

    fn floor(&self) -> IntValue<'ctx> {
        self.epoch_field(offset_of!(Epoch, floor), "floor")
    }

    /// The count of a new object.
    pub fn fresh_count(&self) -> IntValue<'ctx> {
        match self.unit.has_threads {
            true => self.epoch_field(offset_of!(Epoch, stamp), "stamp"),
            false => self.int(1),
        }
    }

    pub fn is_loop_running(&self) -> IntValue<'ctx> {
        self.equals(self.epoch_field(offset_of!(Epoch, is_running), "running"), 1)
    }

    fn load_count(&self, object: PointerValue<'ctx>, ordering: AtomicOrdering) -> IntValue<'ctx> {
        let count = self.read(self.unit.context.i64_type().into(), object, COUNT, "count");
        self.racing(count, ordering).into_int_value()
    }

    /// Marks a load of what another thread may be writing, if the program has threads.
    pub fn racing(
        &self,
        loaded: BasicValueEnum<'ctx>,
        ordering: AtomicOrdering,
    ) -> BasicValueEnum<'ctx> {
        if let Some(load) = loaded.as_instruction_value().filter(|_| self.unit.has_threads) {
            load.set_atomic_ordering(ordering).expect("a load may have this ordering");
        }
        loaded
    }

    fn owners(&self, count: IntValue<'ctx>) -> IntValue<'ctx> {
        self.and(count, self.int(!EPOCH_BITS))
    }

    /// Gives an object of any epoch so many more owners, and this epoch.
    fn renew(&self, object: PointerValue<'ctx>, count: IntValue<'ctx>, more: i64) {
        let others = self.add(self.owners(count), self.int(more - 1));
        self.set_header(object, Header::COUNT, self.add(self.fresh_count(), others));
    }

    pub fn add_owner_in_epoch(&self, object: PointerValue<'ctx>) {
        let count = self.load_count(object, AtomicOrdering::Unordered);
        let is_private = self.compare(count, IntPredicate::SGE, self.floor());
        let [private, other, end] = ["private", "old", "counted"].map(|name| self.block(name));
        self.branch(is_private, [private, other], Odds::Unknown);
        self.enter(private);
        self.set_header(object, Header::COUNT, self.add(count, self.int(1)));
        self.jump_if_open(end);
        self.enter(other);
        self.when(self.is_mortal(count), "mortal", Odds::Rare, || {
            self.touches_only_counts(self.call_slowly("retain_old", object, |w, object| {
                w.change_old(object, 1, AtomicOrdering::Monotonic)
            }));
        });
        self.enter(end);
    }

    /// Takes an owner from an object, and runs `destroy` if that was the last. Both calls lie on one
    /// side of the first branch, so that the other side needs no stack frame.
    pub fn drop_owner_in_epoch(&self, object: PointerValue<'ctx>, destroy: impl FnOnce()) {
        let (count, floor) = (self.load_count(object, AtomicOrdering::Unordered), self.floor());
        let [stays, may_go, old, last, end] =
            ["stays", "may_go", "old", "last", "last.end"].map(|name| self.block(name));
        // Without its sign, a literal's count is above every floor.
        self.branch(self.compare(count, IntPredicate::UGT, floor), [stays, may_go], Odds::Unknown);
        self.enter(stays);
        self.when(self.is_mortal(count), "private", Odds::Unknown, || {
            self.set_header(object, Header::COUNT, self.subtract(count, self.int(1)));
        });
        self.jump_if_open(end);
        self.enter(may_go);
        self.branch(self.compare(count, IntPredicate::EQ, floor), [last, old], Odds::Likely);
        self.enter(old);
        let was_last = self.call_slowly("release_old", object, |w, object| {
            w.change_old(object, -1, AtomicOrdering::AcquireRelease)
        });
        self.branch(returned(was_last).into_int_value(), [last, end], Odds::Unknown);
        self.enter(last);
        destroy();
        self.enter(end);
    }

    fn is_mortal(&self, count: IntValue<'ctx>) -> IntValue<'ctx> {
        self.compare(count, IntPredicate::SGT, self.int(0))
    }

    /// Adds to the count of an old object, and returns whether it had one owner.
    fn change_old(
        &self,
        object: PointerValue<'ctx>,
        amount: i64,
        ordering: AtomicOrdering,
    ) -> IntValue<'ctx> {
        let shared = || {
            let change = self.builder.build_atomicrmw(
                AtomicRMWBinOp::Add,
                object,
                self.int(amount),
                ordering,
            );
            change.built().into()
        };
        let alone = || {
            let count = self.load_count(object, AtomicOrdering::Unordered);
            self.renew(object, count, amount);
            count.into()
        };
        let before = self.choose(
            (self.is_loop_running(), Odds::Unknown),
            ["shared", "alone"],
            shared,
            alone,
        );
        self.equals(self.owners(before.into_int_value()), 1)
    }

    /// The caller owns a count of the object, through containers that are all unique. So if that is
    /// the only one, no other thread can reach the object, and it becomes private.
    pub fn is_unique_in_epoch(&self, object: PointerValue<'ctx>) -> IntValue<'ctx> {
        let (count, floor) = (self.load_count(object, AtomicOrdering::Unordered), self.floor());
        let adopt = || -> BasicValueEnum {
            let call = self.call_slowly("adopt", object, |w, object| {
                let count = w.load_count(object, AtomicOrdering::Acquire);
                let is_unique = w.equals(w.owners(count), 1);
                w.when(is_unique, "unique", Odds::Unknown, || w.renew(object, count, 0));
                is_unique
            });
            self.touches_only_counts(call);
            returned(call)
        };
        let is_alone = || self.compare(count, IntPredicate::EQ, floor).into();
        let is_old = self.compare(count, IntPredicate::ULT, floor);
        self.choose((is_old, Odds::Rare), ["old", "private"], adopt, is_alone).into_int_value()
    }

    fn call_slowly(
        &self,
        job: &'static str,
        object: PointerValue<'ctx>,
        define: impl FnOnce(&Writer<'_, 'ctx>, PointerValue<'ctx>) -> IntValue<'ctx>,
    ) -> CallSiteValue<'ctx> {
        let (arguments, result) = ([object.into()], self.unit.context.bool_type().into());
        let helper = self.helper_for((job, Type::VOID), &arguments, Some(result), |w| {
            w.unit.mark(w.function, AttributeLoc::Function, &["noinline"]);
            w.function.set_call_conventions(PRESERVE_MOST);
            w.return_scalar(define(w, w.parameter(0, "object").into_pointer_value()));
        });
        let call = self.call(helper, &arguments);
        call.set_call_convention(PRESERVE_MOST);
        call
    }

    /// Lets a loop around the call keep all else in registers.
    fn touches_only_counts(&self, call: CallSiteValue<'ctx>) {
        let instruction = returned(call).as_instruction_value();
        self.unit.tag(instruction.expect("a call is never folded"), COUNT);
    }
}
