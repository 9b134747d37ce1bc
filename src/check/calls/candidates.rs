//! Narrows the functions of one name down by each argument in turn, from left to right.

use super::overload::Fit;
use super::{Callable, Input, Site};
use crate::check::body::Body;
use crate::check::errors;
use crate::operators::is_adaptable;
use crate::source::Span;
use crate::tree::{Expr, node};
use crate::types::Type;

/// A function that the arguments so far may be for.
struct Candidate {
    /// The position of its module in the order of lookup.
    nearness: usize,
    function: usize,
    /// For each argument its fit, and then the first function with a parameter like this one's,
    /// which settles a tie between unlike parameters before a later argument can.
    fits: Vec<(Fit, usize)>,
}

/// The function for a call, and the arguments as far as choosing it has checked them.
pub struct Chosen<'a> {
    pub function: usize,
    pub inputs: Vec<Input<'a>>,
    /// What to add to the error, if no function fits.
    note: Option<String>,
}

impl Candidate {
    fn all(modules: &[Vec<usize>]) -> impl Iterator<Item = Candidate> {
        modules.iter().enumerate().flat_map(|(nearness, functions)| {
            functions.iter().map(move |&function| Candidate {
                nearness,
                function,
                fits: Vec::new(),
            })
        })
    }
}

impl<'a> Body<'_, 'a> {
    /// The function that all the arguments fit best. `leader` is the best for the first, which is
    /// checked already, and gets the blame if none fits. A receiver has no `&` to go by.
    pub(super) fn choose_by_all(
        &mut self,
        callable: &Callable,
        leader: usize,
        inputs: Vec<Input<'a>>,
        has_receiver: bool,
        site: Site,
    ) -> Chosen<'a> {
        let takes_all =
            |it: &Candidate| self.items.functions[it.function].syntax.takes(inputs.len());
        let all = Candidate::all(&callable.overloads.modules);
        let mut candidates: Vec<_> =
            all.filter(|it| it.function == leader || takes_all(it)).collect();
        let (mut function, mut checked) = (leader, Vec::with_capacity(inputs.len()));
        for input in inputs {
            if candidates.len() < 2 && candidates.iter().all(|it| it.function == leader) {
                checked.push(input);
                continue;
            }
            let hint = self.shared_hint(&candidates, &checked, &input, site);
            checked.push(self.check_input(input, hint));
            let may_be_read = has_receiver && checked.len() == 1;
            self.narrow(&mut candidates, &checked, may_be_read);
            function = candidates.first().map_or(function, |it| it.function);
        }
        if candidates.len() > 1 {
            function = self.settle_tie(&candidates, &checked);
        }
        let note = candidates.is_empty().then(|| self.other_overloads(callable, function));
        Chosen { function, inputs: checked, note: note.flatten() }
    }

    pub(super) fn call_choice(
        &mut self,
        chosen: Chosen<'a>,
        name: Option<Span>,
        site: Site,
    ) -> Expr {
        let call = |this: &mut Self| this.call_function(chosen.function, chosen.inputs, name, site);
        match chosen.note {
            Some(note) => self.noting(&note, call),
            None => call(self),
        }
    }

    /// The one of these functions that checked arguments fit best, if they fit any.
    pub(super) fn best_for(
        &mut self,
        modules: &[Vec<usize>],
        inputs: &[Input<'a>],
    ) -> Option<usize> {
        let mut candidates: Vec<_> = Candidate::all(modules).collect();
        for count in 1..=inputs.len() {
            self.narrow(&mut candidates, &inputs[..count], false);
        }
        (!candidates.is_empty()).then(|| self.settle_tie(&candidates, inputs))
    }

    /// The type that the leading candidates all expect of the next argument.
    fn shared_hint(
        &mut self,
        candidates: &[Candidate],
        checked: &[Input<'a>],
        next: &Input,
        site: Site,
    ) -> Option<Type> {
        let Input::Syntax(syntax) = next else { return None };
        if Body::is_free_literal(syntax) {
            return None;
        }
        let first = &candidates[0];
        let leaders =
            candidates.iter().filter(|it| (it.nearness, &it.fits) == (first.nearness, &first.fits));
        let hints: Vec<_> = leaders.map(|it| self.next_hint(it.function, checked, site)).collect();
        hints[0].filter(|_| hints.iter().all(|&hint| hint == hints[0]))
    }

    /// Drops the candidates that the last argument does not fit, and puts the best first.
    fn narrow(
        &mut self,
        candidates: &mut Vec<Candidate>,
        checked: &[Input<'a>],
        may_be_read: bool,
    ) {
        let (at, items) = (checked.len() - 1, self.items);
        let parameter = |function: usize| items.signature(function).parameters.get(at);
        let functions: Vec<_> = candidates.iter().map(|it| it.function).collect();
        candidates.retain_mut(|candidate| {
            let Some(own) = parameter(candidate.function) else {
                // Any parameter that takes the argument is better than a `...`.
                candidate.fits.push((Fit::Converted(u32::MAX), candidate.function));
                return items.functions[candidate.function].syntax.is_variadic;
            };
            let fit = match &checked[at] {
                input if self.types.has_error(input.ty()) => Some(Fit::Exact),
                Input::Value(..) if own.is_in_out() => None,
                Input::Place(_) if !own.is_in_out() && !may_be_read => None,
                Input::Value(value, _) => self.fit(candidate.function, at, value),
                place => self.fit(candidate.function, at, &node::zero(place.ty(), items.start())),
            };
            let alike =
                functions.iter().filter(|&&it| parameter(it).is_some_and(|it| it.is_like(own)));
            candidate.fits.extend(fit.zip(alike.min().copied()));
            fit.is_some()
        });
        candidates.sort_by(|a, b| (a.nearness, &a.fits).cmp(&(b.nearness, &b.fits)));
    }

    /// The best of the candidates that each argument fits by itself. Among those with one first
    /// parameter, the arguments should also agree on the type parameters.
    fn settle_tie(&mut self, candidates: &[Candidate], inputs: &[Input]) -> usize {
        let best = self.led_by_sized(candidates, inputs).unwrap_or(&candidates[0]);
        let is_peer = |it: &&Candidate| (it.nearness, it.fits[0]) == (best.nearness, best.fits[0]);
        let mut peers = [best].into_iter().chain(candidates.iter().filter(is_peer));
        peers.find(|it| self.agree(it.function, inputs)).unwrap_or(best).function
    }

    /// Beside a sized number the literals have no say, so `pow(2.0, x)` has the type of an `f32`.
    fn led_by_sized<'c>(
        &self,
        candidates: &'c [Candidate],
        inputs: &[Input],
    ) -> Option<&'c Candidate> {
        let is_literal = |input: &Input| matches!(input, Input::Value(it, _) if is_adaptable(it));
        let standing = |candidate: &&Candidate| {
            let fits = candidate.fits.iter().zip(inputs).filter(|(_, input)| !is_literal(input));
            (candidate.nearness, fits.map(|(&fit, _)| fit).collect::<Vec<_>>())
        };
        let has_sized = inputs.iter().any(|input| input.ty().is_sized());
        candidates.iter().min_by_key(standing).filter(|_| has_sized)
    }

    /// A note on what else the module of the `blamed` function has under its name.
    fn other_overloads(&self, callable: &Callable, blamed: usize) -> Option<String> {
        let functions = callable.overloads.modules.iter().find(|it| it.contains(&blamed))?;
        let others = functions.iter().filter(|&&it| it != blamed);
        errors::other_overloads(callable.name, others.map(|&it| self.items.functions[it].syntax))
    }
}
