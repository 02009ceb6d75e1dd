//! A program that uses every item that `cargo doc` showed in release 0.1.0, at every public path.
//!
//! It is never run: a broken promise stops it from compiling. The lists were derived from
//! rustdoc's JSON, and a line of them is never changed or removed. Mend the crate instead.

// The functions exist only to be type-checked, and their signatures are not ours to choose.
#![allow(dead_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// The traits that a type has unasked, and that a new private field can take away.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

/// Type-checks statements in which `Self` is the given type.
macro_rules! within {
    ($ty:ty, $($body:tt)*) => {
        const _: () = {
            trait Pin {
                fn pin();
            }
            impl<'a, 'b, 's> Pin for $ty {
                fn pin() {
                    $($body)*
                }
            }
        };
    };
}

/// Pins aliases, re-exports, constants and free functions. A `generic fn` has `impl` in its
/// signature, so it is called, where any other is taken as a pointer of exactly its type.
macro_rules! items {
    () => {};
    (type $name:ty = $ty:ty; $($rest:tt)*) => {
        const _: fn(*mut $name) -> *mut $ty = std::convert::identity;
        items! { $($rest)* }
    };
    (const $name:path: $ty:ty; $($rest:tt)*) => {
        within! { (), let found = [$name]; let _: [$ty; 1] = found; }
        items! { $($rest)* }
    };
    (fn $($name:ident)::+($($input:ty),*) $(-> $output:ty)?; $($rest:tt)*) => {
        within! { (), let _: fn($($input),*) $(-> $output)? = $($name)::+; }
        items! { $($rest)* }
    };
    (generic fn $($name:ident)::+($($arg:ident: $input:ty),*) $(-> $output:ty)?; $($rest:tt)*) => {
        const _: () = {
            fn pin<'a, 'b, 's>($($arg: $input),*) $(-> $output)? {
                $($name)::+($($arg),*)
            }
        };
        items! { $($rest)* }
    };
}

/// Pins a type's fields, variants, traits, constants and methods. After `all`, no field or variant
/// may be added, since a user's pattern can list them all; after `some`, one may.
macro_rules! promise {
    ($ty:ty:) => {};
    ($ty:ty: all fields { $($field:tt: $of:ty),* } $($rest:tt)*) => {
        within! { $ty, let _ = |it: Self| { let Self { $($field: _),* } = it; }; }
        promise! { $ty: some fields { $($field: $of),* } $($rest)* }
    };
    ($ty:ty: some fields { $($field:tt: $of:ty),* } $($rest:tt)*) => {
        within! { $ty,
            $(let _ = |it: Self| { let found = [it.$field]; let _: [$of; 1] = found; };)*
        }
        promise! { $ty: $($rest)* }
    };
    ($ty:ty: all variants { $($name:ident $(($($a:tt)*))? $({$($b:tt)*})?),* } $($rest:tt)*) => {
        within! { $ty, let _ = |it: Self| match it { $(Self::$name { .. } => ()),* }; }
        promise! { $ty: some variants { $($name $(($($a)*))? $({$($b)*})?),* } $($rest)* }
    };
    ($ty:ty: some variants { $($name:ident $(($($a:tt)*))? $({$($b:tt)*})?),* } $($rest:tt)*) => {
        within! { $ty, $(variant! { $name $(($($a)*))? $({$($b)*})? })* }
        promise! { $ty: $($rest)* }
    };
    ($ty:ty: impl $($bound:path),+; $($rest:tt)*) => {
        const _: () = {
            fn pin<'a, T: $($bound +)+>() {}
            within! { $ty, pin::<Self>(); }
        };
        promise! { $ty: $($rest)* }
    };
    ($ty:ty: const $name:ident: $of:ty; $($rest:tt)*) => {
        within! { $ty, let found = [Self::$name]; let _: [$of; 1] = found; }
        promise! { $ty: $($rest)* }
    };
    ($ty:ty: fn $name:ident($($input:ty),*) $(-> $output:ty)?; $($rest:tt)*) => {
        within! { $ty, let _: fn($($input),*) $(-> $output)? = Self::$name; }
        promise! { $ty: $($rest)* }
    };
    ($ty:ty: generic fn $name:ident($($arg:ident: $input:ty),*) $(-> $output:ty)?;
        $($rest:tt)*) => {
        const _: () = {
            fn pin<'a, 'b, 's>($($arg: $input),*) $(-> $output)? {
                <$ty>::$name($($arg),*)
            }
        };
        promise! { $ty: $($rest)* }
    };
}

/// Builds a variant of `Self` from exactly this payload.
macro_rules! variant {
    ($name:ident) => {
        let _: Self = Self::$name;
    };
    ($name:ident($($of:ty),*)) => {
        let _: fn($($of),*) -> Self = Self::$name;
    };
    ($name:ident { $($field:ident: $of:ty),* }) => {
        let _ = |$($field: $of),*| Self::$name { $($field),* };
    };
}

mod animator;
mod kernel;
mod notation;
mod pog;
mod prover;
mod railway;
