//! SNIP-9, version 2: calls that the signer signs and another account sends.

use starknet::ContractAddress;
use starknet::account::Call;

#[derive(Copy, Drop, Serde)]
pub struct OutsideExecution {
    pub caller: ContractAddress,
    pub nonce: felt252,
    pub execute_after: u64,
    pub execute_before: u64,
    pub calls: Span<Call>,
}

#[starknet::interface]
pub trait IOutsideExecution<TContractState> {
    /// Requires the signer's `[r, s]`. The caps and a freeze hold as for a transaction.
    fn execute_from_outside_v2(
        ref self: TContractState, outside_execution: OutsideExecution, signature: Span<felt252>
    ) -> Array<Span<felt252>>;

    fn is_valid_outside_execution_nonce(self: @TContractState, nonce: felt252) -> bool;
}

#[starknet::component]
pub mod OutsideComponent {
    use starknet::storage::{Map, StorageMapReadAccess, StorageMapWriteAccess};
    use starknet::{get_block_timestamp, get_caller_address, get_contract_address};
    use super::OutsideExecution;
    use super::super::any_calls::AnyCallsComponent;
    use super::super::call_list::CallListComponent;
    use super::super::lasting::LastingComponent;
    use super::super::limiter::LimiterComponent::InternalTrait as LimiterInternal;
    use super::super::limiter::LimiterComponent;
    use super::super::listed_calls::ListedCallsComponent;
    use super::super::lock::LockComponent::InternalTrait as LockInternal;
    use super::super::lock::LockComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::PartiesComponent;
    use super::super::policy::PolicyComponent;
    use super::super::spending::SpendingComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};
    use super::super::window::WindowComponent;
    use super::super::{errors, hashing};

    const OUTSIDE_EXECUTION: felt252 =
        selector!(
            "\"OutsideExecution\"(\"Caller\":\"ContractAddress\",\"Nonce\":\"felt\",\"Execute After\":\"u128\",\"Execute Before\":\"u128\",\"Calls\":\"Call*\")\"Call\"(\"To\":\"ContractAddress\",\"Selector\":\"selector\",\"Calldata\":\"felt*\")"
        );

    #[storage]
    pub struct Storage {
        outside_nonces: Map<felt252, bool>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[embeddable_as(OutsideImpl)]
    impl Outside<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Limiter: LimiterComponent::HasComponent<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Lock: LockComponent::HasComponent<TContractState>,
        +AnyCallsComponent::HasComponent<TContractState>,
        +ListedCallsComponent::HasComponent<TContractState>,
        +SpendingComponent::HasComponent<TContractState>,
        +CallListComponent::HasComponent<TContractState>,
        +LastingComponent::HasComponent<TContractState>,
        +PolicyComponent::HasComponent<TContractState>,
        +WindowComponent::HasComponent<TContractState>,
    > of super::IOutsideExecution<ComponentState<TContractState>> {
        fn execute_from_outside_v2(
            ref self: ComponentState<TContractState>,
            outside_execution: OutsideExecution,
            signature: Span<felt252>
        ) -> Array<Span<felt252>> {
            let mut lock = get_dep_component_mut!(ref self, Lock);
            lock.acquire();

            let OutsideExecution { caller, nonce, execute_after, execute_before, calls } =
                outside_execution;
            assert(
                caller.into() == 'ANY_CALLER' || caller == get_caller_address(),
                errors::WRONG_CALLER
            );
            let now = get_block_timestamp();
            assert(!get_dep_component!(@self, Status).get().is_frozen(now), errors::FROZEN);
            assert(execute_after < now && now < execute_before, errors::OUTSIDE_TIME_SPAN);
            assert(!self.outside_nonces.read(nonce), errors::NONCE_USED);
            self.outside_nonces.write(nonce, true);

            let members = array![
                OUTSIDE_EXECUTION,
                caller.into(),
                nonce,
                execute_after.into(),
                execute_before.into(),
                hashing::hash_calls(calls),
            ];
            let hash = hashing::hash_message('Account.execute_from_outside', 2, members.span());
            let mut parties = get_dep_component_mut!(ref self, Parties);
            assert(parties.signer_signed(hash, signature), errors::BAD_SIGNATURE);
            parties.note_activity();

            let mut limiter = get_dep_component_mut!(ref self, Limiter);
            let results = limiter.run(calls, get_contract_address(), now, was_held: true);
            lock.set(false);
            results
        }

        fn is_valid_outside_execution_nonce(
            self: @ComponentState<TContractState>, nonce: felt252
        ) -> bool {
            !self.outside_nonces.read(nonce)
        }
    }
}
