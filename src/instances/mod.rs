//! The table of a program's functions. An *instance* is a function, closure, constant or test
//! together with the types of its arguments. Asking for one only gives it an id; the checker or
//! `derive` fills it in later.
//!
//! May import: `source`, `types`, `rules`, `diagnostic`, `tree`.

mod draft;

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use draft::Draft;

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::tree::{Function, FunctionId};
use crate::types::Type;

/// How often generic functions may instantiate themselves with new types, one inside the other.
pub const MAX_INSTANTIATION_DEPTH: usize = 256;
/// The most instances of generic functions in one program.
pub const MAX_INSTANCES: usize = 200_000;

/// What an instance is made from. A number is a position in the matching list of the items.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Function(usize),
    Constant(usize),
    Test(usize),
    /// The default of a struct's field.
    Default(Type, usize),
    /// The closure literal whose type is the first parameter's.
    Closure,
    /// Calls the closure that is its first parameter, to give it an exact function type.
    Adapter(Span),
    /// Built directly as a tree.
    Synthesized,
}

/// What tells instances apart. Type arguments follow from it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub source: Source,
    pub parameters: Vec<Type>,
    /// `None` if it is inferred.
    pub result: Option<Type>,
}

/// A mention of an instance, usually a call.
#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub instance: FunctionId,
    pub span: Span,
}

pub struct Instance {
    pub key: Key,
    /// The type arguments of a declared function, if a call has inferred them.
    pub type_arguments: Option<Rc<[Type]>>,
    /// The instance that first asked for this one, and where.
    parent: Option<Use>,
    /// For a generic source, how many of its instances are in the chain of calls that led here,
    /// this one included. It is 0 for a source that has only one instance.
    pub depth: usize,
    pub function: Option<Function>,
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
}

impl Instance {
    pub fn is_generic_function(&self) -> bool {
        self.depth > 0 && matches!(self.key.source, Source::Function(_))
    }
}

#[derive(Default)]
pub struct Instances {
    /// Indexed by [`FunctionId`].
    all: Vec<Instance>,
    ids: FxHashMap<Key, FunctionId>,
    pub generic_count: usize,
}

impl Index<FunctionId> for Instances {
    type Output = Instance;

    fn index(&self, id: FunctionId) -> &Instance {
        &self.all[id.0 as usize]
    }
}

impl IndexMut<FunctionId> for Instances {
    fn index_mut(&mut self, id: FunctionId) -> &mut Instance {
        &mut self.all[id.0 as usize]
    }
}

impl Instances {
    /// Finds or adds an instance, and notes that `user` mentions it at `span`.
    pub fn request(
        &mut self,
        key: Key,
        is_generic: bool,
        user: &mut Draft,
        span: Span,
    ) -> FunctionId {
        let instance = self.ids.get(&key).copied().unwrap_or_else(|| {
            let id = self.add(key.clone());
            self[id].parent = user.instance.map(|instance| Use { instance, span });
            if is_generic {
                let depth = user.instance.map_or(0, |parent| self[parent].depth);
                let is_deeper = depth == 0 || self.descends_from(user.instance, key.source);
                self[id].depth = depth + usize::from(is_deeper);
                self.generic_count += 1;
            }
            self.ids.insert(key, id);
            id
        });
        user.uses.push(Use { instance, span });
        instance
    }

    /// An id for a function that will be built directly as a tree.
    pub fn reserve(&mut self) -> FunctionId {
        self.add(Key { source: Source::Synthesized, parameters: Vec::new(), result: None })
    }

    /// Adds an instance that no request will find.
    pub fn add(&mut self, key: Key) -> FunctionId {
        let (type_arguments, parent, depth, function, diagnostics, uses) = Default::default();
        self.all.push(Instance { key, type_arguments, parent, depth, function, diagnostics, uses });
        FunctionId(self.all.len() as u32 - 1)
    }

    /// `id` and the instances that led to it, innermost first, as long as they are generic.
    fn lineage(&self, id: Option<FunctionId>) -> impl Iterator<Item = &Instance> {
        std::iter::successors(id.map(|id| &self[id]), |instance| {
            instance.parent.filter(|_| instance.depth > 0).map(|parent| &self[parent.instance])
        })
    }

    /// The places of the calls that led to `id`, innermost first.
    pub fn calls_to(&self, id: Option<FunctionId>) -> impl Iterator<Item = Span> {
        self.lineage(id).filter_map(|instance| instance.parent).map(|call| call.span)
    }

    /// Whether `id` is, or was instantiated for, an instance of `source`.
    pub fn descends_from(&self, id: Option<FunctionId>, source: Source) -> bool {
        // A longer cycle still meets the limit on instances, and a bound keeps long chains linear.
        self.lineage(id).take(MAX_INSTANTIATION_DEPTH).any(|it| it.key.source == source)
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (FunctionId, &mut Instance)> {
        (0..).map(FunctionId).zip(&mut self.all)
    }

    pub fn into_vec(self) -> Vec<Instance> {
        self.all
    }
}
