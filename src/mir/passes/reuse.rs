//! Takes a dying box apart. If it is unique, its fields move out with no change to their counts, and
//! the next box of its shape is built in the same memory.
//!
//! Assumes that parameters are marked as borrowed or owned, and that copies are not yet forwarded.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::cursors::find_cursors;
use crate::mir::facts::Facts;
use crate::mir::liveness::Liveness;
use crate::mir::visit::Access;
use crate::mir::*;
use crate::tree::Origin;
use crate::types::Type;

/// In statements. A box that lives on for longer is left whole.
const LONGEST_REGION: usize = 400;
/// Each box that is taken apart costs an analysis of the whole function.
const MOST_BOXES: usize = 24;

pub fn reuse_boxes(function: &mut Function, &Context { shapes, options, .. }: &Context) {
    let has_boxes = function.locals.iter().any(|variable| shapes.is_boxed(variable.ty));
    if !has_boxes || options.debug && function.origin == Origin::User {
        return;
    }
    let mut done = FxHashSet::default();
    for _ in 0..MOST_BOXES {
        let Some(plan) = Planner::new(function, shapes).first_plan(&done) else { return };
        done.insert(plan.apply(function, shapes));
    }
}

/// Where to take a box apart.
struct Plan {
    whole: Local,
    variant: Option<usize>,
    /// From the start of these statements on, only its fields are used.
    region: Range<usize>,
    /// Earlier copies of its parts.
    copies: FxHashMap<Local, Place>,
    /// The statements that build a box of the same shape, no two on one path.
    builders: Vec<usize>,
}

struct Planner<'a> {
    facts: Facts<'a>,
    shapes: &'a Shapes,
    liveness: Liveness,
    is_cursor: Vec<bool>,
}

impl<'a> Planner<'a> {
    fn new(function: &'a Function, shapes: &'a Shapes) -> Planner<'a> {
        let liveness = Liveness::of_counted(function, shapes);
        let is_cursor = find_cursors(function, shapes);
        Planner { facts: Facts::of(function), shapes, liveness, is_cursor }
    }

    /// `done` holds the copies that earlier plans read their fields from.
    fn first_plan(&self, done: &FxHashSet<Local>) -> Option<Plan> {
        let mut tried = FxHashSet::default();
        (0..self.facts.function.body.len()).find_map(|position| {
            let part = self.facts.original(self.facts.statement(position).defined()?)?;
            let variant = match *part.path.first()? {
                Projection::Field { boxed: true, .. } => None,
                Projection::Payload { variant, boxed: true, .. } => Some(variant),
                _ => return None,
            };
            if done.contains(&part.local) || !self.may_be_unique(part.local) {
                return None;
            }
            let is_label =
                |at: &usize| matches!(self.facts.statement(*at), StatementKind::Label(_));
            let later = self.facts.outline.dominated(position, LONGEST_REGION).filter(is_label);
            let starts = [position].into_iter().chain(later.map(|label| label + 1));
            let mut untried = starts.filter(|&start| tried.insert((part.local, start)));
            untried.find_map(|start| self.plan(part.local, variant, start))
        })
    }

    /// A copy of what is lent, or of what lies in a buffer or box, is sure to be shared.
    fn may_be_unique(&self, local: Local) -> bool {
        let variable = |local| self.facts.function.variable(local);
        let is_movable = |source: &Place| {
            let is_ours = match self.facts.original(source.local) {
                Some(_) => self.may_be_unique(source.local),
                None => !variable(source.local).holding.is_lent(),
            };
            is_ours && !source.enters_heap()
        };
        variable(local).holding == Holding::Owned
            && !self.is_cursor[local.0]
            && self.facts.usage.is_fixed(local)
            && self.facts.original(local).is_none_or(is_movable)
    }

    fn plan(&self, whole: Local, variant: Option<usize>, start: usize) -> Option<Plan> {
        let region = start..self.facts.outline.dominated(start, LONGEST_REGION).end;
        if !self.dies_in(whole, variant, &region) {
            return None;
        }
        let copies = self.copies_of_parts(whole, variant, start);
        let builders = self.builders(self.facts.function.variable(whole).ty, variant, &region);
        let plan = Plan { whole, variant, region, copies, builders };
        (!plan.builders.is_empty() || self.gives_part_away(&plan)).then_some(plan)
    }

    fn dies_in(&self, whole: Local, variant: Option<usize>, region: &Range<usize>) -> bool {
        let is_dead_at = |label: Label| !self.liveness.at(label).contains(&whole);
        let is_inside = |label: Label| region.contains(&self.facts.outline.position(label));
        let keeps_to_fields = region.clone().map(|at| self.facts.statement(at)).all(|statement| {
            !statement.any_place(|it, _| it.local == whole && field_of(it, variant).is_none())
                && statement.targets().all(|label| is_inside(label) || is_dead_at(label))
        });
        keeps_to_fields
            && (!self.facts.statement(region.end - 1).falls_through()
                || self.facts.statement(region.end).label().is_some_and(is_dead_at))
    }

    /// The bindings of a pattern, and the like.
    fn copies_of_parts(
        &self,
        whole: Local,
        variant: Option<usize>,
        end: usize,
    ) -> FxHashMap<Local, Place> {
        let copy = |position: usize| {
            let local = self.facts.statement(position).defined()?;
            let part = self.facts.original(local).filter(|part| part.local == whole)?;
            let is_steady = field_of(part, variant).is_some() && part.index_locals().count() == 0;
            (is_steady && self.facts.outline.dominates(position, end))
                .then(|| (local, part.clone()))
        };
        (end.saturating_sub(LONGEST_REGION)..end).filter_map(copy).collect()
    }

    /// The last on each path, which leaves the earlier ones to the boxes inside this one.
    fn builders(&self, ty: Type, variant: Option<usize>, region: &Range<usize>) -> Vec<usize> {
        let payload = |index: usize| &self.shapes.types.variants(ty)[index].payload;
        let has_same_shape = |kind: Aggregate| match (kind, variant) {
            (Aggregate::Variant(built), Some(old)) => payload(built) == payload(old),
            (kind, _) => kind == Aggregate::Record,
        };
        let (mut builders, mut is_wanted, mut wanted_at) =
            (Vec::new(), false, FxHashSet::default());
        for position in region.clone().rev() {
            let statement = self.facts.statement(position);
            if !statement.falls_through() {
                is_wanted = statement.targets().any(|label| wanted_at.contains(&label));
            }
            if let StatementKind::Let(built, Rvalue::Aggregate(kind, _)) = *statement
                && self.facts.function.variable(built).ty == ty
                && has_same_shape(kind)
                && self.facts.outline.loop_entered(region.start, position).is_none()
                && !std::mem::replace(&mut is_wanted, true)
            {
                builders.push(position);
            }
            wanted_at.extend(statement.label().filter(|_| is_wanted));
        }
        builders
    }

    fn gives_part_away(&self, plan: &Plan) -> bool {
        let is_part = |local: Local| {
            local == plan.whole
                || plan.copies.contains_key(&local)
                || self.facts.original(local).is_some_and(|part| part.local == plan.whole)
        };
        plan.region.clone().map(|at| self.facts.statement(at)).any(|statement| {
            statement.defined().is_none_or(|copy| self.facts.original(copy).is_none())
                && statement.any_place(|place, access| {
                    let ty = self.shapes.place_type(self.facts.function, place);
                    access == Access::Consume && is_part(place.local) && self.shapes.is_counted(ty)
                })
        })
    }
}

/// The field of the box that a place lies in.
fn field_of(place: &Place, variant: Option<usize>) -> Option<usize> {
    match *place.path.first()? {
        Projection::Field { index, .. } => Some(index),
        Projection::Payload { variant: own, index, .. } if Some(own) == variant => Some(index),
        _ => None,
    }
}

impl Plan {
    /// Returns the local that the fields are read from.
    fn apply(&self, function: &mut Function, shapes: &Shapes) -> Local {
        let ty = function.variable(self.whole).ty;
        let [owner, husk] = [(); 2].map(|()| function.add_temporary(ty));
        let (steps, fields) = self.unpack(function, shapes, [owner, husk]);
        for position in self.region.clone() {
            let statement = &mut function.body[position].kind;
            statement.visit_places_mut(|place| {
                self.copies.get(&place.local).into_iter().for_each(|part| place.rebase(part));
                if let Some(index) =
                    field_of(place, self.variant).filter(|_| place.local == self.whole)
                {
                    place.local = fields[index];
                    place.path.remove(0);
                }
            });
            if let StatementKind::Let(_, Rvalue::Aggregate(kind, parts)) = statement
                && self.builders.contains(&position)
            {
                *kind = Aggregate::Rebuilt(kind.variant());
                parts.push(husk.into());
            }
        }
        let (start, span) = (self.region.start, function.body[self.region.start].span);
        function.body.splice(start..start, steps.into_iter().map(|kind| Statement { kind, span }));
        owner
    }

    /// The steps that set a local for each field, and leave the emptied box or nothing in `husk`.
    fn unpack(
        &self,
        function: &mut Function,
        shapes: &Shapes,
        [owner, husk]: [Local; 2],
    ) -> (Vec<StatementKind>, Vec<Local>) {
        use StatementKind::{Branch, Jump, Label, Let};
        let ty = function.variable(owner).ty;
        let copy = |local: Local, place: Place| Let(local, Rvalue::Use(Operand::Copy(place)));
        let [then, otherwise, end] =
            ["unique", "shared", "unpacked"].map(|it| function.add_label(it));
        let (mut before, mut fields) = (vec![copy(owner, self.whole.into())], Vec::new());
        let (mut unique, mut shared, mut after) =
            (vec![Label(then)], vec![Label(otherwise)], vec![Label(end)]);
        for step in shapes.parts_of_box(ty, self.variant) {
            let (part, part_ty) =
                (Place::from(owner).project(step), shapes.projected_type(ty, step));
            let field = function.add_temporary(part_ty);
            fields.push(field);
            if shapes.is_counted(part_ty) {
                // Later passes know more about a local that is set once.
                let either = function.add_temporary(part_ty);
                unique.push(Let(either, Rvalue::Take(part.clone())));
                shared.push(copy(either, part));
                after.push(copy(field, either.into()));
            } else {
                before.push(copy(field, part));
            }
        }
        let test = function.add_temporary(Type::BOOL);
        before.push(Let(test, Rvalue::Query(Query::IsUnique, owner.into())));
        before.push(Branch { condition: test.into(), then, otherwise, likely: false });
        unique.extend([copy(husk, owner.into()), Jump(end)]);
        shared.push(Let(husk, Rvalue::Use(Operand::Constant(Constant::Vacant(ty)))));
        ([before, unique, shared, after].concat(), fields)
    }
}
