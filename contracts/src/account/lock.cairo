//! Keeps a contract that the account calls from starting an outside execution or `run_calls`.

#[starknet::component]
pub mod LockComponent {
    use starknet::storage::{StoragePointerReadAccess, StoragePointerWriteAccess};
    use super::super::errors;

    #[storage]
    pub struct Storage {
        limiter_busy: bool,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState, +HasComponent<TContractState>
    > of InternalTrait<TContractState> {
        fn acquire(ref self: ComponentState<TContractState>) {
            assert(!self.hold(), errors::REENTRY);
        }

        fn require_free(self: @ComponentState<TContractState>) {
            assert(!self.limiter_busy.read(), errors::REENTRY);
        }

        /// Returns whether it was held already, as it is in an outside execution.
        fn hold(ref self: ComponentState<TContractState>) -> bool {
            let was_held = self.limiter_busy.read();
            self.set(true);
            was_held
        }

        fn set(ref self: ComponentState<TContractState>, held: bool) {
            self.limiter_busy.write(held);
        }
    }
}
