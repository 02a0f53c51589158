//! What wallets and guardians read.

use starknet::ContractAddress;
use super::types::{Allowance, Extension, Guardians, Headroom, Policy, Proposal};

#[derive(Copy, Drop, Serde)]
pub struct State {
    /// The time of the block at which this was read.
    pub now: u64,
    pub epoch: u64,
    pub owner: felt252,
    pub recovery: felt252,
    pub signer: felt252,
    pub guardians: Guardians,
    pub policy: Policy,
    /// Zero when the account is not frozen.
    pub frozen_until: u64,
    /// In fri.
    pub fees_spent: u128,
    pub proposals: Span<Proposal>,
    /// From here on the members are the second class's. They come last, and no proposal has a new
    /// kind of change, so that a guardian who knows only the first class can still read the rest.
    pub extension: Extension,
    /// What the owner's proposal of a policy sets with it.
    pub proposed_extension: Option<Extension>,
    pub lasting_allowances: Span<Allowance>,
    /// When a displaced owner key may propose an owner key; zero when it never may.
    pub displaced_may_propose_at: u64,
}

#[starknet::interface]
pub trait IViews<TContractState> {
    /// Calls no token, so a broken one cannot hide the state from the guardians.
    fn get_state(self: @TContractState) -> State;
    fn get_headroom(self: @TContractState, token: ContractAddress) -> Headroom;
    fn get_signer_public_key(self: @TContractState) -> felt252;
    /// When the first pending escape can be completed; zero when none is pending.
    fn get_signer_escape_activation_date(self: @TContractState) -> u64;
    /// Whether the action with this hash has been carried out.
    fn is_action_used(self: @TContractState, hash: felt252) -> bool;
}

#[starknet::component]
pub mod ViewsComponent {
    use starknet::{ContractAddress, get_block_timestamp, get_contract_address};
    use super::State;
    use super::super::call_list::CallListComponent;
    use super::super::fees::FeesComponent::InternalTrait as FeesInternal;
    use super::super::fees::FeesComponent;
    use super::super::lasting::LastingComponent::InternalTrait as LastingInternal;
    use super::super::lasting::LastingComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::PartiesComponent;
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::proposals::ProposalsComponent::InternalTrait as ProposalsInternal;
    use super::super::proposals::ProposalsComponent;
    use super::super::settings::SettingsComponent::InternalTrait as SettingsInternal;
    use super::super::settings::SettingsComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::{StatusComponent, StatusTrait};
    use super::super::types::Headroom;
    use super::super::window::WindowComponent::InternalTrait as WindowInternal;
    use super::super::window::WindowComponent;
    use super::super::{errors, tokens};

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[embeddable_as(ViewsImpl)]
    impl Views<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policy: PolicyComponent::HasComponent<TContractState>,
        impl Proposals: ProposalsComponent::HasComponent<TContractState>,
        impl Window: WindowComponent::HasComponent<TContractState>,
        impl Fees: FeesComponent::HasComponent<TContractState>,
        impl Lasting: LastingComponent::HasComponent<TContractState>,
        impl Settings: SettingsComponent::HasComponent<TContractState>,
        +CallListComponent::HasComponent<TContractState>,
    > of super::IViews<ComponentState<TContractState>> {
        fn get_state(self: @ComponentState<TContractState>) -> State {
            let now = get_block_timestamp();
            let status = get_dep_component!(self, Status).get();
            let parties = get_dep_component!(self, Parties);
            let proposals = get_dep_component!(self, Proposals);
            let (pending, proposed_extension) = proposals.all_pending();
            State {
                now,
                epoch: status.epoch,
                owner: parties.owner(),
                recovery: parties.recovery(),
                signer: parties.signer(),
                guardians: parties.guardians(),
                policy: get_dep_component!(self, Policy).get(),
                frozen_until: if status.is_frozen(now) {
                    status.frozen_until
                } else {
                    0
                },
                fees_spent: get_dep_component!(self, Fees).spent(status, now),
                proposals: pending,
                extension: get_dep_component!(self, Settings).extension(),
                proposed_extension,
                lasting_allowances: get_dep_component!(self, Lasting).all(),
                displaced_may_propose_at: proposals.displaced_may_propose_at(),
            }
        }

        fn get_headroom(self: @ComponentState<TContractState>, token: ContractAddress) -> Headroom {
            let rule = get_dep_component!(self, Policy).rule(token).expect(errors::NOT_GUARDED);
            let balance = tokens::balance(token, get_contract_address()).unwrap_or(0);
            get_dep_component!(self, Window).headroom(rule, balance, get_block_timestamp())
        }

        fn get_signer_public_key(self: @ComponentState<TContractState>) -> felt252 {
            get_dep_component!(self, Parties).signer()
        }

        fn get_signer_escape_activation_date(self: @ComponentState<TContractState>) -> u64 {
            let (first_ready, _) = get_dep_component!(self, Proposals).escape_span();
            first_ready
        }

        fn is_action_used(self: @ComponentState<TContractState>, hash: felt252) -> bool {
            get_dep_component!(self, Parties).is_used(hash)
        }
    }
}
