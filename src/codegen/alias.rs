//! Type-based alias tags. They tell LLVM that storing an element changes no length or count, and
//! that storing one field changes no other.
//!
//! The tags form a tree: each kind of leaf has a node, and under it one for each field and array
//! type that holds such a leaf. An access through a `&` parameter could be any of those, so it uses
//! the parent. Memory changes its tags only by passing through the allocator, whose calls LLVM
//! cannot see into; that is why allocation is not inlined.

use inkwell::values::{InstructionValue, MetadataValue};

use super::unit::Unit;
use crate::types::Type;

/// What is known about the thing that a piece of memory belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Unknown,
    Field(Type, usize),
    Element(Type),
    /// The payload of an enum, which other variants use for other types. It gets no tags.
    Union,
}

impl Owner {
    /// The owner of something that belongs to `inner`, which lies within `self`.
    pub fn around(self, inner: Owner) -> Owner {
        if self == Owner::Union || inner == Owner::Unknown { self } else { inner }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    /// A named part of the header of a buffer, string, box or cell, or the bytes of a string.
    Header(&'static str),
    Leaf((Type, usize), Owner),
}

impl<'ctx> Unit<'_, 'ctx> {
    pub fn tag(&self, access: InstructionValue<'ctx>, tag: Tag) {
        if self.optimizes() && !matches!(tag, Tag::Leaf(_, Owner::Union)) {
            let node = self.tag_node(tag).into();
            let access_tag = self.context.metadata_node(&[node, node, self.int(0).into()]);
            access
                .set_metadata(access_tag, self.context.get_kind_id("tbaa"))
                .expect("it is a node");
        }
    }

    /// Tells LLVM that setting `errno` changes none of the program's values, however small.
    pub fn tag_errno(&self) {
        let node = self.tag_node(Tag::Header("errno")).into();
        let tag = self.context.metadata_node(&[node, node, self.int(0).into()]);
        self.module.add_global_metadata("llvm.errno.tbaa", &tag).expect("it is a node");
    }

    fn tag_node(&self, tag: Tag) -> MetadataValue<'ctx> {
        self.tags.get_or(tag, || {
            let text = |text: &str| self.context.metadata_string(text).into();
            let parent = match tag {
                Tag::Header(_) | Tag::Leaf(_, Owner::Unknown) => {
                    self.context.metadata_node(&[text("Ferrule")])
                }
                Tag::Leaf(class, _) => self.tag_node(Tag::Leaf(class, Owner::Unknown)),
            };
            self.context.metadata_node(&[
                text(&self.tag_name(tag)),
                parent.into(),
                self.int(0).into(),
            ])
        })
    }

    /// Tags with one name and parent are one tag, so a clash of names only loses precision.
    fn tag_name(&self, tag: Tag) -> String {
        let types = &self.shapes.types;
        match tag {
            Tag::Header(name) => name.to_owned(),
            Tag::Leaf((ty, index), Owner::Unknown | Owner::Union) => {
                format!("{} #{index}", types.name(ty))
            }
            Tag::Leaf(_, Owner::Field(ty, index)) => {
                format!("{}.{}", types.name(ty), types.fields(ty)[index].name)
            }
            Tag::Leaf(_, Owner::Element(array)) => format!("element of {}", types.name(array)),
        }
    }
}
