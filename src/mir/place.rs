//! Places: a local and a path into its value.

use super::Local;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub local: Local,
    pub path: Vec<Projection>,
}

/// One step into a value. Whatever makes the step valid has been checked before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Projection {
    Field { index: usize, boxed: bool },
    Payload { variant: usize, index: usize, boxed: bool },
    Element(Index),
    Present,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Index {
    Constant(i64),
    Local(Local),
}

impl Projection {
    /// Whether the step follows a pointer to memory that other values may share.
    pub fn enters_heap(self) -> bool {
        match self {
            Projection::Field { boxed, .. } | Projection::Payload { boxed, .. } => boxed,
            Projection::Element(_) => true,
            Projection::Present => false,
        }
    }

    fn may_equal(self, other: Projection) -> bool {
        match (self, other) {
            (Projection::Element(Index::Local(_)), Projection::Element(_))
            | (Projection::Element(_), Projection::Element(Index::Local(_))) => true,
            _ => self == other,
        }
    }
}

impl From<Local> for Place {
    fn from(local: Local) -> Place {
        Place { local, path: Vec::new() }
    }
}

impl Place {
    pub fn project(mut self, projection: Projection) -> Place {
        self.path.push(projection);
        self
    }

    pub fn as_local(&self) -> Option<Local> {
        self.path.is_empty().then_some(self.local)
    }

    pub fn prefix(&self, length: usize) -> Place {
        Place { local: self.local, path: self.path[..length].to_vec() }
    }

    /// Replaces the local with the place that it stands for.
    pub fn rebase(&mut self, base: &Place) {
        self.local = base.local;
        self.path.splice(0..0, base.path.iter().copied());
    }

    pub fn enters_heap(&self) -> bool {
        self.path.iter().any(|step| step.enters_heap())
    }

    /// The arrays and boxes that the path goes through, outermost first.
    pub fn containers(&self) -> impl Iterator<Item = Place> {
        (0..self.path.len()).filter(|&i| self.path[i].enters_heap()).map(|i| self.prefix(i))
    }

    pub fn index_locals(&self) -> impl Iterator<Item = Local> {
        self.path.iter().filter_map(|step| match *step {
            Projection::Element(Index::Local(local)) => Some(local),
            _ => None,
        })
    }

    /// Whether the two may have any part in common.
    pub fn may_overlap(&self, other: &Place) -> bool {
        self.local == other.local && self.path.iter().zip(&other.path).all(|(a, b)| a.may_equal(*b))
    }

    /// Whether `inner` may be this place or a part of it.
    pub fn may_contain(&self, inner: &Place) -> bool {
        self.path.len() <= inner.path.len() && self.may_overlap(inner)
    }

    /// Whether `inner` is surely this place or a part of it, while their indices keep their values.
    pub fn contains(&self, inner: &Place) -> bool {
        self.local == inner.local && inner.path.starts_with(&self.path)
    }
}
