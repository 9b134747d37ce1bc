//! Calls, and the functions and closures behind them. A function is written when a call first
//! needs it, so every function is used.

use super::{Generator, Scope, Variable};
use crate::differential::ast::{Action, Block, Expr, Form, Function, Kind, Mode, Name, Parameter};
use crate::differential::types::Type;

impl Generator {
    pub(super) fn call(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        if let Some(call) = self.recursive_call(ty, depth) {
            return Some(call);
        }
        let fitting = self.program.functions.iter().filter(|function| function.result == *ty);
        match self.random.choose(fitting).cloned() {
            Some(function) if self.random.chance(60) => self.call_to(&function, Vec::new(), depth),
            _ => self.call_with(ty, Vec::new(), depth),
        }
    }

    fn recursive_call(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let function = self.scope.function.clone().filter(|function| function.result == *ty)?;
        let remaining = self.scope.recursion.clone()?.plus(-1);
        self.call_to(&function, vec![remaining], depth)
    }

    /// Calls a new function, whose first arguments are given.
    pub(super) fn call_with(
        &mut self,
        ty: &Type,
        mut given: Vec<Expr>,
        depth: usize,
    ) -> Option<Expr> {
        self.spare_functions = self.spare_functions.checked_sub(1)?;
        let recurses = self.random.chance(12);
        if recurses {
            given.insert(0, Expr::int(self.random.between(1, 3)));
        }
        for _ in 0..self.random.between(i64::from(given.is_empty()), 3 - given.len().min(3) as i64)
        {
            let argument = self.free_argument(ty, &given, depth);
            given.push(argument);
        }
        let parameters = given.iter().enumerate();
        let parameters =
            parameters.map(|(i, argument)| self.parameter(argument, recurses && i == 0)).collect();
        let annotated = recurses || self.random.chance(70);
        let name = self.define(parameters, ty, annotated, recurses);
        if annotated && self.random.chance(30) {
            self.share(name, Form::Overload);
        }
        Some(Kind::Call(name).of(ty, given))
    }

    /// An argument of any type. It often overlaps an earlier one, as far as that is allowed.
    fn free_argument(&mut self, result: &Type, earlier: &[Expr], depth: usize) -> Expr {
        let is_aliased = |v: &Variable| earlier.iter().any(|a| a.root() == Some(v.name));
        let special = match self.random.below(10) {
            0 => self.reference(earlier, &|_| true),
            1 | 2 => self.reference(earlier, &|ty| earlier.last().is_none_or(|a| a.ty == *ty)),
            3..6 => self.path(&is_aliased, &|ty| !ty.is_scalar()),
            6..8 if *result != Type::Void => Some(self.expression(result, depth)),
            _ => None,
        };
        special.unwrap_or_else(|| {
            let ty = self.some_type();
            self.expression(&ty, depth)
        })
    }

    /// An `&` argument in a variable that no earlier one is in.
    fn reference(&mut self, earlier: &[Expr], wanted: &dyn Fn(&Type) -> bool) -> Option<Expr> {
        let references = earlier.iter().filter(|argument| matches!(argument.kind, Kind::Reference));
        let taken: Vec<Name> = references.filter_map(Expr::root).collect();
        Some(self.path(&|v| v.mutable && !taken.contains(&v.name), wanted)?.reference())
    }

    pub(super) fn parameter(&mut self, argument: &Expr, is_fixed: bool) -> Parameter {
        let mode = match (&argument.kind, &argument.ty) {
            (Kind::Reference, _) => Mode::InOut,
            (_, Type::Function(..)) => Mode::Plain,
            _ if !is_fixed && self.random.chance(45) => Mode::Var,
            _ => Mode::Plain,
        };
        Parameter { name: self.fresh_name(), ty: argument.ty.clone(), mode }
    }

    fn call_to(&mut self, function: &Function, mut given: Vec<Expr>, depth: usize) -> Option<Expr> {
        for Parameter { ty, mode, .. } in &function.parameters[given.len()..] {
            let argument = match mode {
                Mode::InOut => self.reference(&given, &|found| found == ty)?,
                _ => self.expression(ty, depth),
            };
            given.push(argument);
        }
        Some(Kind::Call(function.name).of(&function.result, given))
    }

    /// Writes a function. If it `recurses`, its first parameter counts down to the base case.
    pub(super) fn define(
        &mut self,
        parameters: Vec<Parameter>,
        result: &Type,
        annotated: bool,
        recurses: bool,
    ) -> Name {
        let counter = recurses.then(|| parameters[0].name);
        self.define_as(parameters, result, annotated, |generator| {
            let base_case = counter.map(|counter| generator.base_case(counter));
            [base_case.unwrap_or_default(), generator.function_body(result)].concat()
        })
    }

    /// Declares a function, whose body is written with its parameters in scope.
    pub(super) fn define_as(
        &mut self,
        parameters: Vec<Parameter>,
        result: &Type,
        annotated: bool,
        body: impl FnOnce(&mut Generator) -> Block,
    ) -> Name {
        let name = self.fresh_name();
        let mut function = Function {
            name,
            parameters,
            result: result.clone(),
            annotated,
            form: Form::Named,
            body: Vec::new(),
        };
        let constants = self.program.constants.iter();
        let constants = constants.map(|(name, value)| Variable {
            name: *name,
            ty: value.ty.clone(),
            mutable: false,
        });
        let own = function.parameters.iter().map(|p| Variable {
            name: p.name,
            ty: p.ty.clone(),
            mutable: p.mode != Mode::Plain,
        });
        let variables = constants.chain(own).collect();
        let scope =
            Scope { variables, function: Some(function.clone()), nesting: 1, ..Scope::default() };
        function.body = self.scoped(|generator| {
            generator.scope = scope;
            body(generator)
        });
        self.program.functions.push(function);
        name
    }

    fn base_case(&mut self, counter: Name) -> Block {
        let counter = Kind::Variable(counter).leaf(&Type::Int);
        let is_last = self.compare(counter.clone(), "<=", Expr::int(0));
        let leave = self.return_statement(0).into_iter().collect();
        self.scope.recursion = Some(counter);
        vec![Action::If(None).with(vec![is_last], vec![leave, Vec::new()])]
    }

    fn function_body(&mut self, result: &Type) -> Block {
        let mut body = Vec::new();
        // A function that is small enough is inlined, and then meets its caller's checks.
        let is_small = self.scope.recursion.is_none() && self.random.chance(45);
        self.scope.plain = is_small;
        let mutable = self.scope.variables.iter().filter(|variable| variable.mutable);
        for parameter in mutable.map(Variable::read).take(3).collect::<Vec<_>>() {
            match self.random.below(4) {
                0 => body.extend(self.mutation()),
                1 | 2 if is_small => body.extend(self.overwrite(parameter)),
                _ => body.push(self.change(parameter)),
            }
        }
        if matches!(result, Type::Optional(_) | Type::Result(_)) {
            let ty = self.some_type();
            body.extend(self.unwrapped(&ty, 1).map(|value| self.let_statement(value, true)));
        }
        if let Some(call) = self.recursive_call(result, 0) {
            body.push(if *result == Type::Void {
                call.statement()
            } else {
                self.let_statement(call, true)
            });
        }
        for _ in 0..if is_small { 0 } else { self.random.between(0, 2) } {
            body.extend(self.statements());
        }
        if *result != Type::Void {
            let depth = self.random.below(2);
            body.extend(self.return_statement(depth));
        }
        body
    }

    /// A closure or a named function.
    pub(super) fn function_value(&mut self, ty: &Type) -> Expr {
        let Type::Function(types, result) = ty else { unreachable!("not a function type") };
        if self.spare_functions > 0 && self.random.chance(25) {
            self.spare_functions -= 1;
            let parameters = types.iter().map(|ty| self.parameter(&Kind::Null.leaf(ty), false));
            let parameters = parameters.collect();
            return Kind::Function(self.define(parameters, result, true, false)).leaf(ty);
        }
        self.scoped(|generator| {
            let mut variables = generator.scope.variables.clone();
            variables.iter_mut().for_each(|variable| variable.mutable = false);
            // Closures in closures are rare, or their number would not be bounded.
            let plain = generator.random.chance(70);
            generator.scope = Scope { variables, plain, ..Scope::default() };
            let names = types.iter().map(|ty| generator.declare(ty, false).name).collect();
            Kind::Closure(names).of(ty, vec![generator.expression(result, 1)])
        })
    }

    pub(super) fn invoke(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let callee =
            self.read(&|found| matches!(found, Type::Function(_, result) if **result == *ty))?;
        let Type::Function(parameters, _) = &callee.ty else { return None };
        let mut call = self.compose(Kind::Invoke, ty, parameters, depth);
        call.operands.insert(0, callee);
        Some(call)
    }

    /// A function of `std` that returns a `ty`.
    pub(super) fn library_call(&mut self, ty: &Type, depth: usize) -> Option<Expr> {
        let known = self.known_types();
        let signatures = known.iter().flat_map(|receiver| self.signatures(receiver, ty));
        let (name, parameters) = self.random.choose(signatures)?;
        if matches!(name, "pop" | "remove") {
            let place = self.place(&|found| *found == parameters[0])?;
            let keys = parameters[1..].iter().map(|key| self.key(key));
            return Some(
                Kind::Method(name).of(ty, [place.reference()].into_iter().chain(keys).collect()),
            );
        }
        Some(self.compose(Kind::Method(name), ty, &parameters, depth))
    }

    /// The names and parameters of the functions on `receiver` that return a `result`.
    fn signatures(&self, receiver: &Type, result: &Type) -> Vec<(&'static str, Vec<Type>)> {
        let types = &self.program.declarations;
        let function = |parameters: &[&Type], result: &Type| {
            Type::Function(parameters.iter().copied().cloned().collect(), Box::new(result.clone()))
        };
        let (same, is_test) = (receiver == result, *result == Type::Bool);
        let gives = |ty: &Type| ty.optional().as_ref() == Some(result);
        let table = match receiver {
            Type::Array(item) if types.is_printable(item) && types.is_printable(result) => vec![
                ("pop", gives(item), vec![]),
                ("reversed", same, vec![]),
                ("sorted", same && types.is_ordered(item), vec![]),
                ("take", same, vec![Type::Int]),
                ("filter", same, vec![function(&[item], &Type::Bool)]),
                (
                    "map",
                    result.element().is_some(),
                    vec![function(&[item], result.element().unwrap_or(result))],
                ),
                (
                    "fold",
                    self.random.chance(25),
                    vec![result.clone(), function(&[result, item], result)],
                ),
                ("contains", is_test && types.is_equatable(item), vec![(**item).clone()]),
                ("index_of", gives(&Type::Int) && types.is_equatable(item), vec![(**item).clone()]),
            ],
            Type::Map(key, value) => vec![
                ("remove", gives(value), vec![(**key).clone()]),
                ("contains", is_test, vec![(**key).clone()]),
                ("keys", *result == key.array(), vec![]),
                ("values", *result == value.array(), vec![]),
            ],
            Type::Text => {
                vec![("reversed", same, vec![]), ("chars", *result == Type::Char.array(), vec![])]
            }
            Type::Int => vec![("min", same, vec![Type::Int]), ("max", same, vec![Type::Int])],
            _ => Vec::new(),
        };
        let fitting = table.into_iter().filter(|(_, fits, _)| *fits);
        fitting.map(|(name, _, rest)| (name, [vec![receiver.clone()], rest].concat())).collect()
    }
}
