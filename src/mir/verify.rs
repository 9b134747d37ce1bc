//! Checks MIR: its jumps and loops, its types, that nothing lent is written, and, once counts are
//! placed, that each is taken and given back once.

use super::liveness::{Locals, counted_locals};
use super::visit::Access;
use super::*;

type Verdict = Result<(), String>;

pub fn verify(program: &Program) -> Verdict {
    program.functions.iter().try_for_each(|function| {
        let mut verifier = Verifier::new(program, function);
        for (position, statement) in function.body.iter().enumerate() {
            let verdict = verifier.statement(position, &statement.kind);
            verdict.map_err(|flaw| {
                format!("{flaw}, in `{}` at {:?}", function.name, statement.kind)
            })?;
        }
        ensure(verifier.held.is_none(), &format!("`{}` runs off its end", function.name))
    })
}

fn ensure(holds: bool, flaw: &str) -> Verdict {
    if holds { Ok(()) } else { Err(flaw.to_owned()) }
}

struct Verifier<'a> {
    program: &'a Program,
    function: &'a Function,
    counted: Vec<bool>,
    label_positions: Vec<usize>,
    open_loops: Vec<Label>,
    /// Borrowed locals that may be written, because their buffer is in this frame.
    stack_arrays: Locals,
    /// The locals that hold a count, or `None` where control does not reach.
    held: Option<Locals>,
    held_at_labels: Vec<Option<Locals>>,
    /// Retained places that the next statement must consume, in order.
    retained: Vec<&'a Place>,
    /// A released place that the next statement must overwrite.
    released: Option<&'a Place>,
}

impl<'a> Verifier<'a> {
    fn new(program: &'a Program, function: &'a Function) -> Verifier<'a> {
        let counted = match program.has_counts {
            true => counted_locals(function, &program.shapes),
            false => vec![false; function.locals.len()],
        };
        let held = (0..function.parameter_count).filter(|&i| counted[i]).map(Local).collect();
        Verifier {
            program,
            function,
            counted,
            label_positions: function.label_positions(),
            open_loops: Vec::new(),
            stack_arrays: Locals::new(),
            held: Some(held),
            held_at_labels: vec![None; function.labels.len()],
            retained: Vec::new(),
            released: None,
        }
    }

    fn statement(&mut self, position: usize, statement: &'a StatementKind) -> Verdict {
        if let Some(label) = statement.label() {
            self.arrive(label)?;
            self.held = self.held_at_labels[label.0].clone();
        }
        ensure(self.held.is_some(), "unreachable code")?;
        self.check_structure(position, statement)?;
        self.check_types(statement)?;
        self.check_access(statement)?;
        if self.program.has_counts {
            self.check_counts(statement)?;
        }
        for label in statement.targets() {
            let target = self.label_positions[label.0];
            let backward = matches!(statement, StatementKind::LoopEnd(_));
            ensure(target != usize::MAX && (target < position) == backward, "a bad jump")?;
            self.arrive(label)?;
        }
        self.held = self.held.take().filter(|_| statement.falls_through());
        Ok(())
    }

    fn arrive(&mut self, label: Label) -> Verdict {
        let Some(held) = &self.held else { return Ok(()) };
        let expected = self.held_at_labels[label.0].get_or_insert_with(|| held.clone());
        ensure(expected == held, "paths that hold different counts meet")
    }

    fn check_structure(&mut self, position: usize, statement: &StatementKind) -> Verdict {
        match *statement {
            StatementKind::LoopStart(head, _) => self.open_loops.push(head),
            StatementKind::LoopEnd(head) => {
                ensure(self.open_loops.pop() == Some(head), "loops that do not nest")?
            }
            StatementKind::Retain(_) | StatementKind::Release(_) => {
                ensure(self.program.has_counts, "a count before counts are placed")?
            }
            _ => {}
        }
        let defines_here = |label: Label| self.label_positions[label.0] == position;
        ensure(statement.label().is_none_or(defines_here), "a label in two places")
    }

    fn check_access(&mut self, statement: &StatementKind) -> Verdict {
        if let StatementKind::Let(local, rvalue) = statement {
            let Variable { holding, ty, .. } = *self.function.variable(*local);
            ensure(matches!(holding, Holding::Owned | Holding::Borrowed), "a `Let` of no local")?;
            let is_copy = matches!(rvalue, Rvalue::Borrow(_) | Rvalue::StackArray(_));
            let mentions_itself = || statement.any_place(|place, _| place.local == *local);
            ensure(ty.is_scalar() || is_copy || !mentions_itself(), "a value made of itself")?;
            if matches!(rvalue, Rvalue::StackArray(_)) {
                self.stack_arrays.insert(*local);
            }
        }
        let writes_lent = |place: &Place, access: Access| {
            (access.changes_value() || access == Access::Unshare)
                && self.function.variable(place.local).holding.is_lent()
                && !self.stack_arrays.contains(&place.local)
        };
        ensure(!statement.any_place(writes_lent), "a write to what is lent")
    }

    fn check_counts(&mut self, statement: &'a StatementKind) -> Verdict {
        let mut held = self.held.take().expect("the statement is reachable");
        let is_gone =
            |place: &Place, _| self.counted[place.local.0] && !held.contains(&place.local);
        ensure(!statement.any_place(is_gone), "a use after a move or release")?;
        match statement {
            StatementKind::Retain(place) => self.retained.push(place),
            StatementKind::Release(place)
                if place.path.is_empty() && self.counted[place.local.0] =>
            {
                held.remove(&place.local);
            }
            StatementKind::Release(place) => self.released = Some(place),
            _ => self.check_transfers(statement, &mut held)?,
        }
        self.held = Some(held);
        Ok(())
    }

    fn check_transfers(&mut self, statement: &'a StatementKind, held: &mut Locals) -> Verdict {
        let (mut copied, mut moves_are_held) = (Vec::new(), true);
        statement.visit_operands(|operand, access| match operand {
            Operand::Move(place) => moves_are_held &= held.remove(&place.local),
            Operand::Copy(place) if access == Access::Consume && self.is_counted(place) => {
                copied.push(place)
            }
            _ => {}
        });
        ensure(moves_are_held, "a move of something not owned")?;
        ensure(copied == std::mem::take(&mut self.retained), "copies and retains differ")?;
        let overwritten = match statement {
            StatementKind::Store(place, _) if self.is_counted(place) => Some(place),
            _ => None,
        };
        ensure(overwritten == self.released.take(), "stores and releases differ")?;
        match statement {
            StatementKind::Let(local, _) if self.counted[local.0] => {
                ensure(held.insert(*local), "a leak")
            }
            StatementKind::Return(_) => ensure(held.is_empty(), "a leak at a return"),
            _ => Ok(()),
        }
    }

    fn is_counted(&self, place: &Place) -> bool {
        self.program.shapes.is_counted(self.program.shapes.place_type(self.function, place))
    }

    fn check_types(&self, statement: &StatementKind) -> Verdict {
        let shapes = &self.program.shapes;
        let of = |operand: &Operand| shapes.operand_type(self.function, operand);
        let (expected, found) = match statement {
            StatementKind::Let(local, Rvalue::Use(value)) => {
                (self.function.variable(*local).ty, of(value))
            }
            StatementKind::Let(local, Rvalue::Call(Callee::Function(id), arguments)) => {
                let callee = &self.program.functions[id.0];
                self.check_arguments(callee, arguments)?;
                (self.function.variable(*local).ty, callee.result)
            }
            StatementKind::Store(place, value) => {
                (shapes.place_type(self.function, place), of(value))
            }
            StatementKind::Return(value) => (self.function.result, of(value)),
            StatementKind::Branch { condition, .. } => (crate::types::Type::BOOL, of(condition)),
            _ => return Ok(()),
        };
        if expected == found {
            return Ok(());
        }
        Err(format!(
            "`{}` where `{}` belongs",
            shapes.types.name(found),
            shapes.types.name(expected)
        ))
    }

    fn check_arguments(&self, callee: &Function, arguments: &[Argument]) -> Verdict {
        let shapes = &self.program.shapes;
        let passed = arguments.iter().map(|argument| match argument {
            Argument::Owned(value) => (Holding::Owned, shapes.operand_type(self.function, value)),
            Argument::Borrowed(value) => {
                (Holding::Borrowed, shapes.operand_type(self.function, value))
            }
            Argument::InOut(place) => (Holding::InOut, shapes.place_type(self.function, place)),
        });
        let expected =
            callee.parameters().iter().map(|parameter| (parameter.holding, parameter.ty));
        if passed.eq(expected) {
            Ok(())
        } else {
            Err(format!("arguments that do not fit `{}`", callee.name))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{FileId, Span};
    use crate::types::{Type, Types};

    const TEXT: Local = Local(0);

    /// The verdict on a function that owns one string and returns one.
    fn verdict(body: Vec<StatementKind>) -> String {
        verdict_holding(Holding::Owned, body)
    }

    fn verdict_holding(holding: Holding, body: Vec<StatementKind>) -> String {
        let span = Span { file: FileId(0), start: 0, end: 0 };
        let mut function = Function {
            name: "f".into(),
            origin: tree::Origin::User,
            span,
            parameter_count: 1,
            locals: Vec::new(),
            labels: vec!["a".into(), "b".into()],
            result: Type::STRING,
            body: body.into_iter().map(|kind| Statement { kind, span: None }).collect(),
            called_by_value: false,
            takes_site: false,
            is_mostly_cold: false,
            parallel: None,
            follows_deep_values: false,
        };
        function.add_temporary(Type::STRING);
        function.add_temporary(Type::STRING);
        function.locals[TEXT.0].holding = holding;
        let program = Program {
            shapes: Shapes::new(Types::default()),
            functions: vec![function],
            globals: Vec::new(),
            startup: Vec::new(),
            externs: Vec::new(),
            exports: Vec::new(),
            entry: None,
            kept: Vec::new(),
            has_counts: true,
            reports_copies: false,
        };
        verify(&program)
            .map_or_else(|flaw| flaw.split(", in").next().unwrap().into(), |()| "sound".into())
    }

    #[test]
    fn only_what_is_ours_may_be_emptied() {
        let take = StatementKind::Let(Local(1), Rvalue::Take(TEXT.into()));
        let emptied =
            |holding| verdict_holding(holding, vec![take.clone(), StatementKind::Unreachable]);
        assert_eq!(emptied(Holding::InOut), "sound");
        assert_eq!(emptied(Holding::Captured), "a write to what is lent");
        assert_eq!(emptied(Holding::Borrowed), "a write to what is lent");
    }

    #[test]
    fn each_flaw_of_structure_is_found() {
        use StatementKind::{Label as Mark, LoopEnd, LoopStart, Unreachable};
        let (a, b) = (Label(0), Label(1));
        let crossed = vec![LoopStart(a, None), LoopStart(b, None), LoopEnd(a)];
        assert_eq!(verdict(crossed), "loops that do not nest");
        assert_eq!(verdict(vec![Mark(a), Mark(a), Unreachable]), "a label in two places");
        assert_eq!(verdict(vec![Unreachable, Unreachable]), "unreachable code");
    }

    #[test]
    fn each_misplaced_count_is_found() {
        use StatementKind::{Branch, Label as Mark, Release, Return};
        let moved = || Return(Operand::Move(TEXT.into()));
        let release = || Release(TEXT.into());
        let literal = || Return(Operand::Constant(Constant::Text("".into())));
        let fork = Branch {
            condition: Operand::bool(true),
            then: Label(0),
            otherwise: Label(1),
            likely: false,
        };
        assert_eq!(verdict(vec![moved()]), "sound");
        assert_eq!(verdict(vec![literal()]), "a leak at a return");
        assert_eq!(verdict(vec![release(), moved()]), "a use after a move or release");
        assert_eq!(verdict(vec![Return(TEXT.into())]), "copies and retains differ");
        assert_eq!(
            verdict(vec![release(), Return(Operand::int(1))]),
            "`int` where `string` belongs"
        );
        assert_eq!(verdict(vec![StatementKind::Jump(Label(0))]), "a bad jump");
        let uneven = vec![fork, Mark(Label(0)), release(), Mark(Label(1)), literal()];
        assert_eq!(verdict(uneven), "paths that hold different counts meet");
    }
}
