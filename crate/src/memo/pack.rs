//! Values as bytes, to cross between workers of one build. Floats keep every bit. Never stored.

use crate::geometry::{Point2, Region};

pub trait Pack: Sized {
    fn pack(&self, bytes: &mut Vec<u8>);
    /// Reads from the front of `bytes`, and leaves the rest.
    fn unpack(bytes: &mut &[u8]) -> Option<Self>;
}

/// Implements [`Pack`] for a struct or a plain enum. It does not compile unless every field or
/// variant is named, so none can be missing from a task's key.
macro_rules! packed {
    (struct $name:ty { $($field:ident),* }) => {
        impl $crate::memo::Pack for $name {
            fn pack(&self, bytes: &mut Vec<u8>) {
                $($crate::memo::Pack::pack(&self.$field, bytes);)*
            }

            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::memo::Pack::unpack(bytes)?),* })
            }
        }
    };
    (enum $name:ty: $($variant:ident)|*) => {
        impl $crate::memo::Pack for $name {
            fn pack(&self, bytes: &mut Vec<u8>) {
                bytes.push(match self { $(Self::$variant => Self::$variant as u8),* });
            }

            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                let number: u8 = $crate::memo::Pack::unpack(bytes)?;
                [$(Self::$variant),*].into_iter().find(|variant| *variant as u8 == number)
            }
        }
    };
}

pub(crate) use packed;

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Pack for $number {
            fn pack(&self, bytes: &mut Vec<u8>) {
                bytes.extend_from_slice(&self.to_le_bytes());
            }

            fn unpack(bytes: &mut &[u8]) -> Option<Self> {
                let (own, rest) = bytes.split_first_chunk()?;
                *bytes = rest;
                Some(Self::from_le_bytes(*own))
            }
        }
    )*};
}

numbers!(u8, u32, usize, f64);
packed!(struct Region { rings });

impl Pack for bool {
    fn pack(&self, bytes: &mut Vec<u8>) {
        bytes.push((*self).into());
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        Some(u8::unpack(bytes)? != 0)
    }
}

impl<T: Pack> Pack for [T; 2] {
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.iter().for_each(|item| item.pack(bytes));
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        Some([T::unpack(bytes)?, T::unpack(bytes)?])
    }
}

impl Pack for Point2 {
    fn pack(&self, bytes: &mut Vec<u8>) {
        [self.x, self.y].pack(bytes);
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        <[f64; 2]>::unpack(bytes).map(Self::from)
    }
}

impl<T: Pack> Pack for Vec<T> {
    fn pack(&self, bytes: &mut Vec<u8>) {
        self.len().pack(bytes);
        self.iter().for_each(|item| item.pack(bytes));
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Self> {
        let count = usize::unpack(bytes).filter(|&count| count <= bytes.len())?;
        let mut items = Self::with_capacity(count);
        for _ in 0..count {
            items.push(T::unpack(bytes)?);
        }
        Some(items)
    }
}
