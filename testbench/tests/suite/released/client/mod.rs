//! Programs written against the releases. They name every public item with its type, so most pass by compiling.
#![allow(dead_code, clippy::type_complexity, clippy::too_many_arguments, reason = "signatures, as they were released")]

/// The type has these traits.
macro_rules! implements {
    ($subject:ty, $($traits:tt)+) => {{
        fn has<T: $($traits)+>() {}
        has::<$subject>();
    }};
}

/// The struct has this public field.
macro_rules! field {
    ($owner:ty, $name:ident, $kind:ty) => {
        let _: for<'a> fn(&'a mut $owner) -> &'a mut $kind = |owner| &mut owner.$name;
    };
}

mod v0_1;
mod v0_2;
