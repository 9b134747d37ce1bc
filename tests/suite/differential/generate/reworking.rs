//! Ways to change a value that the compiler turns into changes in place, each with what must stop it.

use super::Generator;
use super::literals::TEXTS;
use super::patterns::statement_of;
use super::sharing::prefixes;
use crate::differential::ast::{Action, Block, Expr, Kind, Mode, Name, Parameter, Statement};
use crate::differential::types::Type;

impl Generator {
    /// Copies a part out, changes the copy, and stores it back: always, or on some paths.
    pub(super) fn round_trip(&mut self) -> Option<Block> {
        self.has_room()?;
        let place = self.place(&|ty| !ty.is_scalar()).filter(|it| !it.operands.is_empty())?;
        let whole = prefixes(&place).pop()?;
        let mut block = match place.kind {
            Kind::Entry if self.random.chance(60) => vec![self.entry_if_present(&place)?],
            _ => self.copy_and_store(place.clone(), &place),
        };
        block.extend(self.show(whole));
        Some(block)
    }

    fn entry_if_present(&mut self, entry: &Expr) -> Option<Statement> {
        let lookup = Kind::Lookup.of(&entry.ty.optional()?, entry.operands.clone());
        let (name, then) = self.scoped(|generator| {
            generator.scope.nesting += 1;
            let old = generator.declare(&entry.ty, false);
            (old.name, generator.copy_and_store(old.read(), entry))
        });
        let first = self.random.chance(60).then(|| entry.clone().assign(self.literal(&entry.ty)));
        let otherwise = first.into_iter().map(Expr::statement).collect();
        Some(Action::If(Some(name)).with(vec![lookup], vec![then, otherwise]))
    }

    fn copy_and_store(&mut self, old: Expr, place: &Expr) -> Block {
        let (copy, declaration) = self.named(old, true);
        let mut block = vec![declaration, self.change(copy.clone())];
        match self.random.below(8) {
            0 => block.extend(self.show(self.random.pick(&prefixes(place)))),
            1 => block.extend(self.index_variable(place).map(|it| Action::Increment.on(vec![it]))),
            2 => block.push(self.change(self.random.pick(&prefixes(place)))),
            3 => block.extend(self.statements()),
            _ => {}
        }
        let store = place.clone().assign(copy).statement();
        let otherwise = match self.random.below(6) {
            0 | 1 => Vec::new(),
            2 => vec![place.clone().assign(self.literal(&place.ty)).statement()],
            _ => return [block, vec![store]].concat(),
        };
        let condition = self.condition(1);
        block.push(Action::If(None).with(vec![condition], vec![vec![store], otherwise]));
        block
    }

    /// A variable that the last index of a place depends on, if it can be changed.
    fn index_variable(&self, place: &Expr) -> Option<Expr> {
        let name = place.operands.get(1)?.root()?;
        let found = self.scope.variables.iter().find(|it| it.name == name && it.ty == Type::Int);
        found.filter(|variable| variable.mutable).map(|variable| variable.read())
    }

    /// A loop that changes the element which it has just read, and sometimes another.
    pub(super) fn own_elements(&mut self) -> Option<Block> {
        self.has_room()?;
        let place = self.place(&|ty| matches!(ty, Type::Array(_) | Type::Map(..)))?;
        let (kind, ty) = self.steps(&place.ty).pop()?;
        let key = if let Type::Map(key, _) = &place.ty { (**key).clone() } else { Type::Int };
        let mut names = Vec::new();
        let body = self.loop_body(|generator| {
            let [key, value] = [&key, &ty].map(|ty| generator.declare(ty, false));
            names = vec![key.name, value.name];
            let mut body = vec![generator.change(kind.of(&ty, vec![place.clone(), key.read()]))];
            body.extend(generator.random.chance(25).then(|| generator.change(place.clone())));
            body.extend(generator.show(value.read()).filter(|_| generator.random.chance(50)));
            body
        });
        let walk = Action::ForEach(names).with(vec![place.clone()], vec![body]);
        Some([walk].into_iter().chain(self.show(place)).collect())
    }

    /// `tree = f(tree)`, where `f` builds new nodes from the parts of the old, twice over so that the
    /// second call finds them unique.
    pub(super) fn rebuilt_tree(&mut self) -> Option<Block> {
        let types = self.program.declarations.clone();
        let is_tree = |ty: &Type| match ty {
            Type::Optional(inner) => types.is_recursive(ty) && types.members(inner).is_some(),
            _ => types.is_recursive(ty) && types.variants(ty).is_some(),
        };
        let place = self.place(&is_tree)?;
        self.spare_functions = self.spare_functions.checked_sub(1)?;
        let tree = Parameter { name: self.fresh_name(), ty: place.ty.clone(), mode: Mode::Plain };
        let old = Kind::Variable(tree.name).leaf(&place.ty);
        let function = self.define_as(vec![tree], &place.ty, true, |generator| {
            let outer = generator.scope.variables.len();
            let arms = generator.arms(&old.ty, |g| g.rebuilding_arm(&old, outer));
            vec![statement_of(old.clone(), arms)]
        });
        let step = place.clone().assign(Kind::Call(function).of(&place.ty, vec![place.clone()]));
        let mut block = vec![step.clone().statement()];
        let part =
            self.descend(place.clone(), &|ty| !ty.is_scalar()).filter(|_| self.random.chance(40));
        let (copy, declaration) = part.map(|part| self.named(part, false)).unzip();
        block.extend(declaration.into_iter().chain([step.statement()]));
        block.extend(copy.into_iter().chain([place]).filter_map(|value| self.show(value)));
        Some(block)
    }

    fn rebuilding_arm(&mut self, old: &Expr, outer: usize) -> Block {
        let function = self.scope.function.as_ref().expect("an arm is in the function").name;
        let mut parts: Vec<Expr> =
            self.scope.variables[outer..].iter().map(|it| it.read()).collect();
        let ty = &old.ty;
        let value = match (ty, self.program.declarations.variants(ty)) {
            _ if parts.is_empty() || self.random.chance(10) => old.clone(),
            (Type::Optional(record), _) => {
                let members = self.steps(record);
                parts = members
                    .iter()
                    .map(|(it, ty)| it.clone().of(ty, vec![parts[0].clone()]))
                    .collect();
                let fields = members.iter().map(|it| self.new_part(&it.1, &parts, (function, ty)));
                Kind::Widen.of(ty, vec![Kind::Build.of(record, fields.collect())])
            }
            (_, variants) => {
                let variants = variants.expect("a tree is an enum or an optional");
                let (name, payload) = &variants[if self.random.chance(80) { 2 } else { 1 }];
                let fields = payload.iter().map(|it| self.new_part(it, &parts, (function, ty)));
                Kind::Variant(name).of(ty, fields.collect())
            }
        };
        let before = if self.random.chance(20) { self.statements() } else { Vec::new() };
        [before, vec![Action::Return.on(vec![value])]].concat()
    }

    /// One of the old parts, which may be rebuilt or changed, or something else.
    fn new_part(&mut self, ty: &Type, parts: &[Expr], (function, tree): (Name, &Type)) -> Expr {
        let old = self.random.choose(parts.iter().filter(|part| part.ty == *ty).cloned());
        match (old, self.random.below(10)) {
            (Some(old), 0..6) if ty == tree => Kind::Call(function).of(ty, vec![old]),
            (Some(old), 0..3) => self.continued(old.clone()).unwrap_or(old),
            (Some(old), 0..9) => old,
            _ => self.expression(ty, 0),
        }
    }

    /// Takes a slice long enough to share its source, and then writes to either of them.
    pub(super) fn slices(&mut self) -> Option<Block> {
        let text = Kind::Text(TEXTS[6]).leaf(&Type::Text);
        let ty = if self.random.chance(50) { Type::Text } else { self.some_type().array() };
        let (length, start) = match ty {
            Type::Text => (45, text),
            _ => (6, self.compose(Kind::Build, &ty, &vec![ty.element()?.clone(); 6], 0)),
        };
        let (whole, declaration) = self.named(start, true);
        let mut block = vec![declaration];
        block.extend(self.continued(whole.clone()).map(|it| whole.clone().assign(it).statement()));
        let ends = [self.random.between(0, 2), self.random.between(length / 2, length)];
        let slice = Kind::Slice.of(&ty, [vec![whole.clone()], ends.map(Expr::int).into()].concat());
        let value = self.random.chance(40).then(|| self.call_with(&ty, vec![slice.clone()], 0));
        let is_changed = self.random.chance(40);
        let (part, declaration) = self.named(value.flatten().unwrap_or(slice.clone()), is_changed);
        block.push(declaration);
        block.extend(is_changed.then(|| self.change(part.clone())));
        block.extend(self.random.chance(30).then(|| whole.clone().assign(slice).statement()));
        block.extend(self.random.chance(50).then(|| self.change(whole.clone())));
        block.extend([part, whole].into_iter().filter_map(|value| self.show(value)));
        Some(block)
    }
}
