//! From the typed tree to MIR. Lowering copies freely and counts nothing; the passes mend that.

mod assign;
mod builder;
mod call;
mod control;
mod loops;
mod pattern;
mod value;

use rustc_hash::FxHashMap;

use self::builder::Builder;
use super::*;
use crate::parallel::{self, Outlined};
use crate::tree::{self, ConstantId, Origin};

pub fn lower(mut checked: tree::Program, options: &Options) -> Program {
    let loops = parallel::outline_loops(&mut checked, options.trap_overflow);
    let shapes = Shapes::new(std::mem::take(&mut checked.types));
    let mut unit = Unit::new(&checked, &shapes, options, loops);
    let startup = checked.initialization_order.iter().filter_map(|&id| unit.startup(id)).collect();
    let entry = checked.entry.map(|id| unit.function(id));
    let exports = checked.exports.iter().map(|(c, id)| (c.clone(), unit.function(*id))).collect();
    let kept = (0..checked.functions.len())
        .filter(|&index| options.keep_unused && checked.functions[index].origin == Origin::User)
        .map(|index| unit.function(tree::FunctionId(index as u32)))
        .collect();
    let (functions, globals) = unit.finish();
    let (externs, has_counts, reports_copies) = (checked.externs, false, options.report_copies);
    Program {
        shapes,
        functions,
        globals,
        startup,
        externs,
        exports,
        entry,
        kept,
        has_counts,
        reports_copies,
    }
}

/// The state that all functions share. Each is lowered when something first refers to it.
struct Unit<'a> {
    checked: &'a tree::Program,
    shapes: &'a Shapes,
    options: &'a Options,
    loops: FxHashMap<tree::FunctionId, Outlined>,
    functions: Vec<Option<Function>>,
    pending: Vec<(tree::FunctionId, FunctionId)>,
    function_ids: FxHashMap<tree::FunctionId, FunctionId>,
    adapters: FxHashMap<tree::FunctionId, FunctionId>,
    globals: Vec<Global>,
    constants: FxHashMap<ConstantId, LoweredConstant>,
}

#[derive(Clone, Copy)]
struct LoweredConstant {
    global: GlobalId,
    initializer: FunctionId,
    /// Whether it is plain arithmetic, which LLVM folds if each use computes it again.
    foldable: bool,
}

impl<'a> Unit<'a> {
    fn new(
        checked: &'a tree::Program,
        shapes: &'a Shapes,
        options: &'a Options,
        loops: FxHashMap<tree::FunctionId, Outlined>,
    ) -> Unit<'a> {
        Unit {
            checked,
            shapes,
            options,
            loops,
            functions: Vec::new(),
            pending: Vec::new(),
            function_ids: FxHashMap::default(),
            adapters: FxHashMap::default(),
            globals: Vec::new(),
            constants: FxHashMap::default(),
        }
    }

    fn finish(mut self) -> (Vec<Function>, Vec<Global>) {
        while let Some((source, id)) = self.pending.pop() {
            self.lower_function(source, id);
        }
        let lowered = self.functions.into_iter().map(|slot| slot.expect("nothing is pending"));
        (lowered.collect(), self.globals)
    }

    fn function(&mut self, source: tree::FunctionId) -> FunctionId {
        *self.function_ids.entry(source).or_insert_with(|| {
            let id = FunctionId(self.functions.len());
            self.functions.push(None);
            self.pending.push((source, id));
            id
        })
    }

    fn source(&self, id: tree::FunctionId) -> &'a tree::Function {
        &self.checked.functions[id.0 as usize]
    }

    fn lower_function(&mut self, source: tree::FunctionId, id: FunctionId) {
        if self.functions[id.0].is_none() {
            let (parallel, source) = (self.loops.get(&source).copied(), self.source(source));
            let function = Builder::new(self, source).lower_body(&source.body);
            self.functions[id.0] = Some(Function { parallel, ..function });
        }
    }

    /// The function that a function value points to. It has the fixed convention of all such
    /// values and calls `target`, which stays free to borrow its parameters.
    fn adapter(&mut self, target: tree::FunctionId) -> FunctionId {
        if let Some(&id) = self.adapters.get(&target) {
            return id;
        }
        let (source, callee) = (self.source(target), self.function(target));
        let adapter = Builder::new(self, source).lower_adapter(callee);
        let id = FunctionId(self.functions.len());
        self.functions.push(Some(adapter));
        self.adapters.insert(target, id);
        id
    }

    fn startup(&mut self, id: ConstantId) -> Option<(GlobalId, FunctionId)> {
        let LoweredConstant { global, initializer, .. } = self.constant(id);
        self.globals[global.0].literal.is_none().then_some((global, initializer))
    }

    fn constant(&mut self, id: ConstantId) -> LoweredConstant {
        if let Some(&known) = self.constants.get(&id) {
            return known;
        }
        let declared = &self.checked.constants[id.0 as usize];
        let initializer = self.function(declared.initializer);
        self.lower_function(declared.initializer, initializer);
        let function = self.functions[initializer.0].as_ref().expect("it was just lowered");
        let literal = match function.body.first().map(|statement| &statement.kind) {
            Some(StatementKind::Return(Operand::Constant(value))) => Some(value.clone()),
            _ => None,
        };
        let foldable = self.options.optimize
            && function.result.is_scalar()
            && function.body.iter().all(|statement| self.is_arithmetic(&statement.kind));
        let lowered =
            LoweredConstant { global: GlobalId(self.globals.len()), initializer, foldable };
        self.globals.push(Global { name: declared.name.clone(), ty: function.result, literal });
        self.constants.insert(id, lowered);
        lowered
    }

    fn is_arithmetic(&self, statement: &StatementKind) -> bool {
        match statement {
            StatementKind::Let(_, Rvalue::Call(Callee::Function(callee), _)) => {
                self.constants.values().any(|known| known.foldable && known.initializer == *callee)
            }
            StatementKind::Let(_, rvalue) => {
                matches!(rvalue, Rvalue::Unary(..) | Rvalue::Binary(..) | Rvalue::Convert(_))
            }
            other => matches!(other, StatementKind::Return(_)),
        }
    }
}
