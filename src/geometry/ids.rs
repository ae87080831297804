//! Positions in lists, with a type for each kind of list, so that a face is never taken for an edge.

use super::{Edge, Face};

/// Declares the position of an item in a list. With `for Item`, it indexes lists of that type.
macro_rules! typed_index {
    ($(#[$doc:meta])* $name:ident $(for $item:ty)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub usize);

        impl $name {
            /// Every position in a list of this length.
            #[allow(dead_code)]
            pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + Clone {
                (0..count).map(Self)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.0.fmt(f)
            }
        }

        $($crate::geometry::typed_index!($name indexes $item, [$item]);
        $crate::geometry::typed_index!($name indexes $item, Vec<$item>);)?
    };
    ($name:ident indexes $item:ty, $list:ty) => {
        impl std::ops::Index<$name> for $list {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self[id.0]
            }
        }

        impl std::ops::IndexMut<$name> for $list {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self[id.0]
            }
        }
    };
}

pub(crate) use typed_index;

typed_index! {
    /// A face of a shell.
    FaceId for Face
}

typed_index! {
    /// An edge of a shell.
    EdgeId for Edge
}
