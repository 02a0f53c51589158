//! The signed actions that start no epoch, and the rotation. Any account may relay them.

use starknet::ContractAddress;
use starknet::account::Call;
use super::types::Authorization;

#[starknet::interface]
pub trait IActions<TContractState> {
    /// Stops spending for one security period. Needs any one key of a party or a guardian, but not
    /// a displaced owner key. Emits `Frozen`.
    fn freeze(ref self: TContractState, authorization: Authorization);

    /// Needs two parties. Emits `Unfrozen`.
    fn unfreeze(ref self: TContractState, authorization: Authorization);

    /// Makes the recovery key the signer, and freezes. Needs the quorum. Emits `Rotated`,
    /// `EpochStarted` and `Frozen`.
    fn rotate(ref self: TContractState, authorization: Authorization);

    /// Lets the signer spend `amount` past the cap before `until`, at most a day away. It replaces
    /// the token's earlier grant. Needs the quorum, or two parties. Emits `Granted`.
    fn grant(
        ref self: TContractState,
        token: ContractAddress,
        amount: u128,
        until: u64,
        authorization: Authorization,
    );

    /// Runs exactly these calls, past every cap and freeze. Needs two parties. An allowance that
    /// they leave open is a lasting one, and shares are taken of the balances that they leave.
    fn run_calls(
        ref self: TContractState, calls: Span<Call>, authorization: Authorization
    ) -> Array<Span<felt252>>;

    /// Takes an entry point off the list of calls. Needs the signer's key, and an account that is
    /// not frozen. It starts no epoch, which would void the votes of a rotation. Emits `CallRemoved`.
    fn remove_call(
        ref self: TContractState,
        contract: ContractAddress,
        selector: felt252,
        authorization: Authorization,
    );

    /// Sets a lasting allowance, or an open one of a guarded token, to zero. Needs only that the
    /// account is frozen. Emits `AllowanceRevoked`.
    fn revoke_allowance(ref self: TContractState, token: ContractAddress, spender: ContractAddress);
}

/// Whether this entry point of the account is an action, here or among the changes.
pub fn is_action(selector: felt252) -> bool {
    let actions = array![
        selector!("freeze"),
        selector!("unfreeze"),
        selector!("rotate"),
        selector!("grant"),
        selector!("run_calls"),
        selector!("remove_call"),
        selector!("revoke_allowance"),
        selector!("set_signer_public_key"),
        selector!("set_recovery_key"),
        selector!("set_guardians"),
        selector!("set_policy"),
        selector!("set_extended_policy"),
        selector!("upgrade"),
        selector!("trigger_signer_escape"),
        selector!("propose_change"),
        selector!("propose_extended_policy"),
        selector!("complete_proposal"),
        selector!("escape_signer"),
        selector!("cancel_proposal"),
        selector!("cancel_escape"),
    ];
    super::types::contains(actions.span(), selector)
}

#[starknet::component]
pub mod ActionsComponent {
    use starknet::account::Call;
    use starknet::{ContractAddress, get_block_timestamp, get_contract_address};
    use super::super::any_calls::AnyCallsComponent;
    use super::super::call_list::CallListComponent::InternalTrait as CallListInternal;
    use super::super::call_list::CallListComponent;
    use super::super::fees::FeesComponent;
    use super::super::freeze::FreezeComponent::InternalTrait as FreezeInternal;
    use super::super::freeze::FreezeComponent;
    use super::super::lasting::LastingComponent::InternalTrait as LastingInternal;
    use super::super::lasting::LastingComponent;
    use super::super::limiter::LimiterComponent::InternalTrait as LimiterInternal;
    use super::super::limiter::LimiterComponent;
    use super::super::listed_calls::ListedCallsComponent;
    use super::super::lock::LockComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::{PartiesComponent, TallyTrait};
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::proposals::ProposalsComponent;
    use super::super::spending::SpendingComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::types::{Authorization, DAY, Party};
    use super::super::window::WindowComponent::InternalTrait as WindowInternal;
    use super::super::window::WindowComponent;
    use super::super::{errors, hashing, tokens};

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Rotated: Rotated,
        Granted: Granted,
        AllowanceRevoked: AllowanceRevoked,
        CallRemoved: CallRemoved,
    }

    #[derive(Drop, starknet::Event)]
    pub struct CallRemoved {
        #[key]
        pub contract: ContractAddress,
        pub selector: felt252,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Rotated {
        pub displaced: felt252,
        pub signer: felt252,
    }

    #[derive(Drop, starknet::Event)]
    pub struct Granted {
        #[key]
        pub token: ContractAddress,
        pub amount: u128,
        pub until: u64,
    }

    #[derive(Drop, starknet::Event)]
    pub struct AllowanceRevoked {
        #[key]
        pub token: ContractAddress,
        pub spender: ContractAddress,
    }

    #[embeddable_as(ActionsImpl)]
    impl Actions<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policy: PolicyComponent::HasComponent<TContractState>,
        impl Window: WindowComponent::HasComponent<TContractState>,
        impl Limiter: LimiterComponent::HasComponent<TContractState>,
        impl Freeze: FreezeComponent::HasComponent<TContractState>,
        impl CallList: CallListComponent::HasComponent<TContractState>,
        impl Lasting: LastingComponent::HasComponent<TContractState>,
        +AnyCallsComponent::HasComponent<TContractState>,
        +ListedCallsComponent::HasComponent<TContractState>,
        +SpendingComponent::HasComponent<TContractState>,
        +LockComponent::HasComponent<TContractState>,
        +FeesComponent::HasComponent<TContractState>,
        +ProposalsComponent::HasComponent<TContractState>,
    > of super::IActions<ComponentState<TContractState>> {
        fn freeze(ref self: ComponentState<TContractState>, authorization: Authorization) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let tally = parties.authorize(hashing::freeze(), authorization);
            if !tally.recovery && tally.guardians == 0 {
                assert(tally.owner, errors::NEEDS_A_KEY);
                tally.require(Party::Owner);
            }
            let mut freeze = get_dep_component_mut!(ref self, Freeze);
            freeze.start();
        }

        fn unfreeze(ref self: ComponentState<TContractState>, authorization: Authorization) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            parties.authorize(hashing::unfreeze(), authorization).require_two_parties();
            let mut freeze = get_dep_component_mut!(ref self, Freeze);
            assert(freeze.is_frozen(), errors::NOT_FROZEN);
            freeze.lift();
        }

        fn rotate(ref self: ComponentState<TContractState>, authorization: Authorization) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            parties.authorize(hashing::rotate(), authorization).require(Party::Quorum);
            parties.rotate();
            self.emit(Rotated { displaced: parties.owner(), signer: parties.signer() });
            let mut status = get_dep_component_mut!(ref self, Status);
            status.start_epoch(parties.signer());
            let mut freeze = get_dep_component_mut!(ref self, Freeze);
            freeze.start();
        }

        fn grant(
            ref self: ComponentState<TContractState>,
            token: ContractAddress,
            amount: u128,
            until: u64,
            authorization: Authorization
        ) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let tally = parties.authorize(hashing::grant(token, amount, until), authorization);
            assert(tally.quorum || tally.has_two_parties(), errors::NEEDS_QUORUM);
            assert(get_dep_component!(@self, Policy).rule(token).is_some(), errors::NOT_GUARDED);
            let now = get_block_timestamp();
            assert(now < until && until <= now + DAY, errors::BAD_GRANT_EXPIRY);

            let mut window = get_dep_component_mut!(ref self, Window);
            window.grant(token, amount, until);
            self.emit(Granted { token, amount, until });
        }

        fn run_calls(
            ref self: ComponentState<TContractState>,
            calls: Span<Call>,
            authorization: Authorization,
        ) -> Array<Span<felt252>> {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            parties.authorize(hashing::run_calls(calls), authorization).require_two_parties();
            let mut limiter = get_dep_component_mut!(ref self, Limiter);
            limiter.run_uncounted(calls)
        }

        fn remove_call(
            ref self: ComponentState<TContractState>,
            contract: ContractAddress,
            selector: felt252,
            authorization: Authorization,
        ) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let tally = parties.authorize(hashing::remove_call(contract, selector), authorization);
            let by_signer = if tally.owner_displaced {
                tally.recovery
            } else {
                tally.owner
            };
            assert(by_signer, errors::NEEDS_SIGNER);
            assert(!get_dep_component!(@self, Freeze).is_frozen(), errors::FROZEN);
            let mut list = get_dep_component_mut!(ref self, CallList);
            list.remove(contract, selector);
            self.emit(CallRemoved { contract, selector });
        }

        fn revoke_allowance(
            ref self: ComponentState<TContractState>,
            token: ContractAddress,
            spender: ContractAddress,
        ) {
            assert(get_dep_component!(@self, Freeze).is_frozen(), errors::NOT_FROZEN);
            // On an NFT, approve(spender, 0) gives away number 0. One that is listed by mistake
            // has no allowance to read.
            let mut lasting = get_dep_component_mut!(ref self, Lasting);
            if lasting.has(token, spender.into()) {
                lasting.forget(token, spender.into());
            } else {
                let rule = get_dep_component!(@self, Policy).rule(token);
                assert(rule.is_some(), errors::NOT_GUARDED);
                let is_open = tokens::has_allowance(token, get_contract_address(), spender.into());
                assert(is_open, errors::NO_ALLOWANCE);
            }
            tokens::approve(token, spender.into(), 0);
            self.emit(AllowanceRevoked { token, spender });
        }
    }
}
