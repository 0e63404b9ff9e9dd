//! The modal state that goes out with each move.

use std::ops::Deref;
use std::sync::Arc;

use ncproof_model::path::State;

/// Moves get a fresh copy of the state this often. Sharing one, the thread that makes them and the
/// thread that drops them would pass its reference count's cache line to and fro.
const MOVES_PER_STATE: u32 = 512;

/// Copied on write, so that the moves already made keep the state that they were made in.
#[derive(Debug)]
pub(crate) struct SharedState {
    current: Arc<State>,
    shares: u32,
}

impl SharedState {
    pub(super) fn new(state: State) -> Self {
        Self { current: Arc::new(state), shares: 0 }
    }

    pub(crate) fn edit(&mut self) -> &mut State {
        Arc::make_mut(&mut self.current)
    }

    /// For one move.
    #[inline(always)]
    pub(super) fn share(&mut self) -> Arc<State> {
        self.shares = self.shares.wrapping_add(1);
        if self.shares.is_multiple_of(MOVES_PER_STATE) {
            self.current = Arc::new(State::clone(&self.current));
        }
        self.current.clone()
    }
}

impl Deref for SharedState {
    type Target = State;

    #[inline]
    fn deref(&self) -> &State {
        &self.current
    }
}
