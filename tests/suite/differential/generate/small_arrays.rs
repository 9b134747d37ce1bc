//! Short arrays that a short loop keeps replacing. The compiler may hold them in the stack frame, and
//! write out each pass of the loop.

use super::Generator;
use crate::differential::ast::{Action, Block, Expr, Kind, Statement};
use crate::differential::types::Type;

impl Generator {
    pub(super) fn small_arrays(&mut self) -> Option<Block> {
        self.has_room()?;
        let types = vec![self.simple_type(); self.random.pick(&[2, 3])];
        let mut block = Vec::new();
        let arrays = [(); 2].map(|()| {
            let value = self.short_array(&types);
            let (array, declaration) = self.named(value, true);
            block.push(declaration);
            array
        });
        let low = self.random.between(-1, 1);
        let bounds = vec![Expr::int(low), Expr::int(low + self.random.between(1, 4))];
        let counter = self.fresh_name();
        let body = self.loop_body(|generator| {
            generator.scope.plain = true;
            let passed = Kind::Variable(counter).leaf(&Type::Int);
            (0..3).map(|_| generator.small_array_step(&arrays, &types, &passed)).collect()
        });
        let inclusive = self.random.chance(40);
        block.push(Action::ForRange { counter, inclusive }.with(bounds, vec![body]));
        block.push(Action::Print.on(arrays.to_vec()));
        Some(block)
    }

    fn short_array(&mut self, elements: &[Type]) -> Expr {
        self.compose(Kind::Build, &elements[0].array(), elements, 1)
    }

    fn small_array_step(
        &mut self,
        arrays: &[Expr; 2],
        types: &[Type],
        counter: &Expr,
    ) -> Statement {
        let first = self.random.below(2);
        let (array, other) = (arrays[first].clone(), arrays[1 - first].clone());
        let step = match self.random.below(12) {
            0..3 => array.assign(self.short_array(types)).statement(),
            3..5 => array.assign(other).statement(),
            5 | 6 => Action::AssignAll.on(vec![array.clone(), other.clone(), other, array]),
            7..10 => {
                let element = Kind::Index.of(&types[0], vec![array, Expr::int(first as i64)]);
                element.assign(self.expression(&types[0], 1)).statement()
            }
            10 => array.assign(self.short_array(&types[1..])).statement(),
            _ => self.change(array),
        };
        if self.random.chance(60) {
            return step;
        }
        let bound = Expr::int(self.random.between(0, 2));
        let condition = self.compare(counter.clone(), "<", bound);
        let leave = self.random.pick(&[None, None, Some(Action::Break), Some(Action::Continue)]);
        let otherwise = leave.map(|action| action.on(Vec::new())).into_iter().collect();
        Action::If(None).with(vec![condition], vec![vec![step], otherwise])
    }
}
