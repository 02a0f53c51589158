//! SNIP-6: the entry points that the protocol calls, and message signatures.

use starknet::account::Call;
use super::types::{Guardians, Policy};

#[starknet::interface]
pub trait ITransactions<TContractState> {
    /// Requires the signer's `[r, s]`, an account that is not frozen, and room in the fee budget,
    /// to which it charges the transaction's maximum fee. So do the two below.
    fn __validate__(ref self: TContractState, calls: Array<Call>) -> felt252;
    fn __validate_declare__(ref self: TContractState, class_hash: felt252) -> felt252;
    fn __validate_deploy__(
        ref self: TContractState,
        class_hash: felt252,
        contract_address_salt: felt252,
        owner: felt252,
        recovery: felt252,
        guardians: Guardians,
        policy: Policy
    ) -> felt252;

    /// Runs the calls within the caps. Emits `Spent` for each amount that it counts.
    fn __execute__(ref self: TContractState, calls: Array<Call>) -> Array<Span<felt252>>;

    /// `VALID` for the signer's `[r, s]` where the policy allows permits, and for a serialised
    /// `Authorization` in which two parties sign the action that wraps `hash`. Else, and whenever
    /// the account is frozen, zero.
    fn is_valid_signature(
        self: @TContractState, hash: felt252, signature: Array<felt252>
    ) -> felt252;
}

#[starknet::component]
pub mod TransactionsComponent {
    use starknet::account::Call;
    use starknet::{ExecutionInfo, VALIDATED, get_block_timestamp, get_execution_info};
    use super::super::fees::FeesComponent::InternalTrait as FeesInternal;
    use super::super::fees::FeesComponent;
    use super::super::limiter::LimiterComponent::InternalTrait as LimiterInternal;
    use super::super::limiter::LimiterComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::{PartiesComponent, TallyTrait};
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};
    use super::super::types::{Guardians, Policy};
    use super::super::window::WindowComponent;
    use super::super::{errors, hashing};

    /// Nodes run this version for estimates, and never put it in a block.
    const QUERY_VERSION: felt252 = 0x100000000000000000000000000000003;

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[embeddable_as(TransactionsImpl)]
    impl Transactions<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Limiter: LimiterComponent::HasComponent<TContractState>,
        +FeesComponent::HasComponent<TContractState>,
        +WindowComponent::HasComponent<TContractState>,
    > of super::ITransactions<ComponentState<TContractState>> {
        fn __validate__(ref self: ComponentState<TContractState>, calls: Array<Call>) -> felt252 {
            self.validate()
        }

        fn __validate_declare__(
            ref self: ComponentState<TContractState>, class_hash: felt252
        ) -> felt252 {
            self.validate()
        }

        fn __validate_deploy__(
            ref self: ComponentState<TContractState>,
            class_hash: felt252,
            contract_address_salt: felt252,
            owner: felt252,
            recovery: felt252,
            guardians: Guardians,
            policy: Policy
        ) -> felt252 {
            self.validate()
        }

        fn __execute__(
            ref self: ComponentState<TContractState>, calls: Array<Call>
        ) -> Array<Span<felt252>> {
            let info = protocol_call();
            let mut limiter = get_dep_component_mut!(ref self, Limiter);
            let now = info.block_info.unbox().block_timestamp;
            limiter.run(calls.span(), info.contract_address, now)
        }

        fn is_valid_signature(
            self: @ComponentState<TContractState>, hash: felt252, signature: Array<felt252>
        ) -> felt252 {
            if get_dep_component!(self, Status).get().is_frozen(get_block_timestamp()) {
                return 0;
            }
            let parties = get_dep_component!(self, Parties);
            let mut signature = signature.span();
            let valid = if signature.len() == 2 {
                get_dep_component!(self, Policies).allows_permits()
                    && parties.signer_signed(hash, signature)
            } else if let Option::Some(authorization) = Serde::deserialize(ref signature) {
                match parties.count(hashing::sign_message(hash), authorization) {
                    Result::Ok(tally) => signature.is_empty() && tally.has_two_parties(),
                    Result::Err(_) => false,
                }
            } else {
                false
            };
            if valid {
                VALIDATED
            } else {
                0
            }
        }
    }

    #[generate_trait]
    impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Fees: FeesComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        fn validate(ref self: ComponentState<TContractState>) -> felt252 {
            let info = protocol_call();
            let transaction = info.tx_info.unbox();
            let parties = get_dep_component!(@self, Parties);
            assert(
                parties.signer_signed(transaction.transaction_hash, transaction.signature),
                errors::BAD_SIGNATURE
            );

            let now = info.block_info.unbox().block_timestamp;
            let status = get_dep_component!(@self, Status).get();
            assert(!status.is_frozen(now), errors::FROZEN);
            let mut fees = get_dep_component_mut!(ref self, Fees);
            fees.charge(@transaction, status, now);
            VALIDATED
        }
    }

    /// Version 0 skips validation and still has no caller; before version 3 there are no resource
    /// bounds to charge.
    #[inline(always)]
    fn protocol_call() -> ExecutionInfo {
        let info = get_execution_info().unbox();
        assert(info.caller_address.into() == 0, errors::PROTOCOL_ONLY);
        let version = info.tx_info.unbox().version;
        assert(version == 3 || version == QUERY_VERSION, errors::BAD_VERSION);
        info
    }
}
