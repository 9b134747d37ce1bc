//! Arrays that are made only to be walked, counted or indexed, which the compiler need not build.
//! The stages may print or fault, and what walks them may leave early or change their source.

use super::Generator;
use crate::differential::ast::{Action, Block, Expr, Kind, Mode, Name, Parameter};
use crate::differential::types::Type;

impl Generator {
    pub(super) fn chain(&mut self) -> Option<Block> {
        self.has_room()?;
        let (mut array, mut block) = (self.chain_source()?, Vec::new());
        for _ in 0..self.random.between(0, 2) {
            array = self.stage(array)?;
        }
        if self.random.chance(20) {
            let (named, declaration) = self.named(array, false);
            // Hidden from the statement between, so that it has one use.
            let variable = self.scope.variables.pop()?;
            block = [vec![declaration], self.scoped(Generator::mutation)].concat();
            self.scope.variables.push(variable);
            array = named;
        }
        block.extend(self.consume(array)?);
        Some(block)
    }

    fn chain_source(&mut self) -> Option<Expr> {
        let types = self.program.declarations.clone();
        let is_data = |ty: &Type| types.is_printable(ty);
        let method = |name, element: &Type, of| Kind::Method(name).of(&element.array(), vec![of]);
        match self.random.below(8) {
            0 | 1 => {
                let ends = vec![Expr::int(self.random.between(-1, 2)), self.index_or_small()];
                Some(Kind::Range.of(&Type::Int.array(), ends))
            }
            2 => Some(method("words", &Type::Text, self.expression(&Type::Text, 1))),
            3 => {
                let map = self.read(&|ty| matches!(ty, Type::Map(..)) && is_data(ty))?;
                let Type::Map(key, value) = map.ty.clone() else { return None };
                let (name, part) = self.random.pick(&[("keys", key), ("values", value)]);
                Some(method(name, &part, map))
            }
            _ => {
                let array = self.read(&|ty| ty.element().is_some_and(is_data))?;
                self.stage(array)
            }
        }
    }

    fn index_or_small(&mut self) -> Expr {
        let any = self.expression(&Type::Int, 0);
        any.combine("&", Expr::int(7))
    }

    fn stage(&mut self, array: Expr) -> Option<Expr> {
        let (ty, result) = (array.ty.clone(), self.some_type());
        match self.random.below(5) {
            0 | 1 => Some(self.method_with_function("filter", array, &Type::Bool, &ty)),
            2 => self.own_stage(array),
            _ if !self.program.declarations.is_printable(&result) => None,
            _ => Some(self.method_with_function("map", array, &result, &result.array())),
        }
    }

    fn method_with_function(
        &mut self,
        name: &'static str,
        array: Expr,
        gives: &Type,
        ty: &Type,
    ) -> Expr {
        let element = array.ty.element().expect("a chain is of arrays").clone();
        let signature = Type::Function(vec![element.clone()], Box::new(gives.clone()));
        let function = match self.random.chance(25) {
            true => Kind::Function(self.printing_function(&element, gives)).leaf(&signature),
            false => self.function_value(&signature),
        };
        Kind::Method(name).of(ty, vec![array, function])
    }

    /// Its output shows when a stage runs, and for which elements.
    fn printing_function(&mut self, takes: &Type, gives: &Type) -> Name {
        let parameter = Parameter { name: self.fresh_name(), ty: takes.clone(), mode: Mode::Plain };
        let print = Action::Print.on(vec![Kind::Variable(parameter.name).leaf(takes)]);
        self.define_as(vec![parameter], gives, true, |generator| {
            [print].into_iter().chain(generator.return_statement(0)).collect()
        })
    }

    /// A function of the program's own that fills an array from a loop over another.
    fn own_stage(&mut self, array: Expr) -> Option<Expr> {
        self.spare_functions = self.spare_functions.checked_sub(1)?;
        let (ty, element) = (array.ty.clone(), array.ty.element()?.clone());
        let input = Parameter { name: self.fresh_name(), ty: ty.clone(), mode: Mode::Plain };
        let source = Kind::Variable(input.name).leaf(&ty);
        let function = self.define_as(vec![input], &ty, true, |generator| {
            let (made, declaration) = generator.named(Kind::Build.leaf(&ty), true);
            let hidden = generator.scope.variables.pop();
            generator.scope.function = None;
            let name = generator.declare(&element, false).name;
            let body = generator.loop_body(|g| {
                let before = g.random.chance(40).then(|| g.early_exit()).flatten();
                let pushed = vec![made.clone().reference(), g.expression(&element, 1)];
                let push = Kind::Method("push").of(&Type::Void, pushed).statement();
                [before.unwrap_or_default(), vec![push]].concat()
            });
            generator.scope.variables.extend(hidden);
            let walk = Action::ForEach(vec![name]).with(vec![source], vec![body]);
            vec![declaration, walk, Action::Return.on(vec![made])]
        });
        Some(Kind::Call(function).of(&ty, vec![array]))
    }

    fn consume(&mut self, array: Expr) -> Option<Block> {
        let element = array.ty.element()?.clone();
        let value = match self.random.below(10) {
            0 => array.length(),
            1 => Kind::Index.of(&element, vec![array, Expr::int(self.random.between(0, 2))]),
            2 => Kind::Method("first").of(&element.optional()?, vec![array]),
            3 => self.method_with_function("count", array, &Type::Bool, &Type::Int),
            4 => self.method_with_function("find", array, &Type::Bool, &element.optional()?),
            5 => array,
            _ => return Some(self.walk_chain(array, &element)),
        };
        Some(vec![Action::Print.on(vec![value])])
    }

    fn walk_chain(&mut self, array: Expr, element: &Type) -> Block {
        let (last, declaration) = self.on_the_heap(&element.array());
        let mut names = Vec::new();
        let body = self.loop_body(|generator| {
            names.extend(
                generator.random.chance(30).then(|| generator.declare(&Type::Int, false).name),
            );
            let item = generator.declare(element, false);
            names.push(item.name);
            let push =
                Kind::Method("push").of(&Type::Void, vec![last.clone().reference(), item.read()]);
            let rest = if generator.random.chance(50) { generator.branch() } else { Vec::new() };
            [vec![push.statement()], rest].concat()
        });
        let walk = Action::ForEach(names).with(vec![array], vec![body]);
        [declaration, vec![walk, Action::Print.on(vec![last])]].concat()
    }
}
