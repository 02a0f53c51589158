//! The allowances that two parties gave, which outlast their transaction.

#[starknet::component]
pub mod LastingComponent {
    use starknet::ContractAddress;
    use starknet::storage::{
        Map, StorageMapReadAccess, StorageMapWriteAccess, StoragePointerReadAccess,
        StoragePointerWriteAccess
    };
    use super::super::types::Allowance;

    /// Each one's token is read around every listed call.
    const MAX_LASTING: u32 = 16;

    #[storage]
    pub struct Storage {
        lasting_count: u32,
        lasting_allowances: Map<u32, Allowance>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState, +HasComponent<TContractState>
    > of InternalTrait<TContractState> {
        fn is_empty(self: @ComponentState<TContractState>) -> bool {
            self.lasting_count.read() == 0
        }

        fn all(self: @ComponentState<TContractState>) -> Span<Allowance> {
            let count = self.lasting_count.read();
            let mut all = array![];
            while all.len() != count {
                all.append(self.lasting_allowances.read(all.len()));
            };
            all.span()
        }

        fn has(
            self: @ComponentState<TContractState>, token: ContractAddress, spender: felt252
        ) -> bool {
            self.find(Allowance { token, spender }).is_some()
        }

        /// False when there is no room for it.
        fn remember(
            ref self: ComponentState<TContractState>, token: ContractAddress, spender: felt252
        ) -> bool {
            if self.has(token, spender) {
                return true;
            }
            let count = self.lasting_count.read();
            if count == MAX_LASTING {
                return false;
            }
            self.lasting_allowances.write(count, Allowance { token, spender });
            self.lasting_count.write(count + 1);
            true
        }

        fn forget(
            ref self: ComponentState<TContractState>, token: ContractAddress, spender: felt252
        ) {
            if let Option::Some(index) = self.find(Allowance { token, spender }) {
                let last = self.lasting_count.read() - 1;
                self.lasting_allowances.write(index, self.lasting_allowances.read(last));
                self.lasting_count.write(last);
            }
        }

        fn find(self: @ComponentState<TContractState>, allowance: Allowance) -> Option<u32> {
            let mut index = self.lasting_count.read();
            loop {
                if index == 0 {
                    break Option::None;
                }
                index -= 1;
                if self.lasting_allowances.read(index) == allowance {
                    break Option::Some(index);
                }
            }
        }
    }
}
