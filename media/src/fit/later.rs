//! Pictures that are made when they are first wanted, by whichever thread wants them.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::{Error, Result};
use widecast_spec::picture::Picture;

use crate::source::Recipe;

/// An error is kept as its text, since several may ask.
type Made = Result<Arc<Picture>, String>;

#[derive(Clone)]
pub(super) struct Later(Arc<Mutex<(Option<Recipe>, Made)>>);

impl Later {
    pub fn new(recipe: impl FnOnce() -> Result<Picture> + Send + 'static) -> Self {
        Self(Arc::new(Mutex::new((Some(Box::new(recipe)), Err("its picture was not made".into())))))
    }

    pub fn shared(self) -> Result<Arc<Picture>> {
        let (recipe, made) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(recipe) = recipe.take() {
            *made = recipe().map(Arc::new).map_err(|error| format!("{error:#}"));
        }
        made.clone().map_err(Error::msg)
    }

    /// It is copied only if something else may still want it.
    pub fn owned(self) -> Result<Picture> {
        self.shared().map(Arc::unwrap_or_clone)
    }
}
