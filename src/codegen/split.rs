//! Divides an optimized module in two, so that each part can have its own back end.
//!
//! LLVM chooses its register allocator for a whole module, and the good one takes about quadratic
//! time on a function that was too long to optimize.

use inkwell::GlobalVisibility;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::module::{Linkage, Module};
use inkwell::values::{FunctionValue, GlobalValue};

use super::target::Machine;

/// Moves the unoptimized functions, if there are any, to a new module. The symbols of both parts
/// become visible to the linker, which suits an executable but not a library.
pub fn split_off_unoptimized<'ctx>(
    module: &Module<'ctx>,
    machine: &Machine,
) -> Option<Module<'ctx>> {
    definitions(module).find(|&function| is_unoptimized(function))?;
    for (number, variable) in variables(module).enumerate() {
        // A name that C cannot spell clashes with no library's.
        variable.set_name(&format!("fer.data.{number}"));
        share(variable);
    }
    definitions(module).map(FunctionValue::as_global_value).for_each(share);

    let unoptimized = module.clone();
    let moved = definitions(module).filter(|&function| is_unoptimized(function));
    moved.map(FunctionValue::as_global_value).for_each(leave_to_other_part);
    let kept = definitions(&unoptimized).filter(|&function| !is_unoptimized(function));
    let kept = kept.map(FunctionValue::as_global_value).chain(variables(&unoptimized));
    kept.for_each(leave_to_other_part);
    machine.drop_external_definitions(module);
    machine.drop_external_definitions(&unoptimized);
    Some(unoptimized)
}

fn definitions<'ctx>(module: &Module<'ctx>) -> impl Iterator<Item = FunctionValue<'ctx>> {
    module.get_functions().filter(|function| !function.as_global_value().is_declaration())
}

fn variables<'ctx>(module: &Module<'ctx>) -> impl Iterator<Item = GlobalValue<'ctx>> {
    module.get_globals().filter(|variable| !variable.is_declaration())
}

fn is_unoptimized(function: FunctionValue) -> bool {
    let optnone = Attribute::get_named_enum_kind_id("optnone");
    function.get_enum_attribute(AttributeLoc::Function, optnone).is_some()
}

fn share(symbol: GlobalValue) {
    if matches!(symbol.get_linkage(), Linkage::Internal | Linkage::Private) {
        symbol.set_linkage(Linkage::External);
        symbol.set_visibility(GlobalVisibility::Hidden);
    }
}

fn leave_to_other_part(symbol: GlobalValue) {
    symbol.set_linkage(Linkage::AvailableExternally);
}
