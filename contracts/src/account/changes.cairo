//! Changes of keys, guardians, policy and code: at once by two parties, or slowly by one.
//! Any account may relay them. Each one that takes effect starts a new epoch.

use starknet::ClassHash;
use super::types::{Authorization, Change, Extension, Guardians, Party, Policy};

#[starknet::interface]
pub trait IChanges<TContractState> {
    /// Sets the owner key and makes it the signer, lifts a freeze and resets the fee budget. A key
    /// that is new also refills the window. Needs two parties, as do the five below.
    /// Each emits `Changed`.
    fn set_signer_public_key(ref self: TContractState, key: felt252, authorization: Authorization);
    /// Zero removes the recovery key.
    fn set_recovery_key(ref self: TContractState, key: felt252, authorization: Authorization);
    fn set_guardians(ref self: TContractState, guardians: Guardians, authorization: Authorization);
    /// Leaves the extension as it is, so the caps must still agree with it.
    fn set_policy(ref self: TContractState, policy: Policy, authorization: Authorization);
    fn set_extended_policy(
        ref self: TContractState, policy: Policy, extension: Extension, authorization: Authorization
    );
    fn upgrade(ref self: TContractState, class_hash: ClassHash, authorization: Authorization);

    /// Proposes a new owner key. Needs `party`. The quorum's escape freezes the account, and
    /// cancels and bars the owner's proposals. A displaced owner key may propose once every other
    /// key has been idle for ten security periods. Emits `SignerEscapeTriggered`.
    fn trigger_signer_escape(
        ref self: TContractState, party: Party, key: felt252, authorization: Authorization
    );
    /// Proposes any change. Needs the owner. Emits `ChangeProposed`, or for an owner key
    /// `SignerEscapeTriggered`.
    fn propose_change(ref self: TContractState, change: Change, authorization: Authorization);
    /// Needs the owner. Emits `ChangeProposed`.
    fn propose_extended_policy(
        ref self: TContractState, policy: Policy, extension: Extension, authorization: Authorization
    );

    /// Carries out the party's proposal, from one security period after it was made until two.
    /// Needs no signature. Emits `Changed`, and for an owner key `SignerEscaped`.
    fn complete_proposal(ref self: TContractState, party: Party);
    /// `complete_proposal`, for an escape only.
    fn escape_signer(ref self: TContractState, party: Party);

    /// Needs any one party; against the quorum, the owner needs a guardian beside it. Emits
    /// `EscapeCanceled` or `ChangeCanceled`.
    fn cancel_proposal(
        ref self: TContractState, party: Party, id: felt252, authorization: Authorization
    );
    /// `cancel_proposal`, for an escape only.
    fn cancel_escape(
        ref self: TContractState, party: Party, id: felt252, authorization: Authorization
    );
}

#[starknet::component]
pub mod ChangesComponent {
    use starknet::syscalls::{library_call_syscall, replace_class_syscall};
    use starknet::{ClassHash, SyscallResultTrait, get_block_timestamp};
    use super::super::call_list::CallListComponent;
    use super::super::extension::hash_extension;
    use super::super::fees::FeesComponent::InternalTrait as FeesInternal;
    use super::super::fees::FeesComponent;
    use super::super::freeze::FreezeComponent::InternalTrait as FreezeInternal;
    use super::super::freeze::FreezeComponent;
    use super::super::introspection::SNIP6_ID;
    use super::super::lock::LockComponent::InternalTrait as LockInternal;
    use super::super::lock::LockComponent;
    use super::super::parties::PartiesComponent::InternalTrait as PartiesInternal;
    use super::super::parties::{PartiesComponent, TallyTrait};
    use super::super::policy::PolicyComponent::InternalTrait as PolicyInternal;
    use super::super::policy::PolicyComponent;
    use super::super::proposals::ProposalsComponent::InternalTrait as ProposalsInternal;
    use super::super::proposals::ProposalsComponent;
    use super::super::settings::SettingsComponent::InternalTrait as SettingsInternal;
    use super::super::settings::SettingsComponent;
    use super::super::status::StatusComponent::InternalTrait as StatusInternal;
    use super::super::status::StatusComponent;
    use super::super::window::WindowComponent::InternalTrait as WindowInternal;
    use super::super::window::WindowComponent;
    use super::super::types::{
        Authorization, Change, Extension, Guardians, Party, PartyTrait, Policy
    };
    use super::super::{errors, hashing};

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        Changed: Changed,
        SignerEscaped: SignerEscaped,
    }

    /// `id` is the hash of the message that made or proposed the change.
    #[derive(Drop, starknet::Event)]
    pub struct Changed {
        #[key]
        pub id: felt252,
        pub change: Change,
        /// See `hash_extension`.
        pub extension_hash: felt252,
    }

    #[derive(Drop, starknet::Event)]
    pub struct SignerEscaped {
        #[key]
        pub id: felt252,
        pub party: Party,
        pub new_key: felt252,
    }

    #[embeddable_as(ChangesImpl)]
    impl Changes<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        +StatusComponent::HasComponent<TContractState>,
        +PartiesComponent::HasComponent<TContractState>,
        +PolicyComponent::HasComponent<TContractState>,
        +ProposalsComponent::HasComponent<TContractState>,
        +FreezeComponent::HasComponent<TContractState>,
        +FeesComponent::HasComponent<TContractState>,
        +CallListComponent::HasComponent<TContractState>,
        +SettingsComponent::HasComponent<TContractState>,
        +WindowComponent::HasComponent<TContractState>,
        +LockComponent::HasComponent<TContractState>,
    > of super::IChanges<ComponentState<TContractState>> {
        fn set_signer_public_key(
            ref self: ComponentState<TContractState>, key: felt252, authorization: Authorization
        ) {
            self.change_now(Change::OwnerKey(key), Option::None, authorization);
        }

        fn set_recovery_key(
            ref self: ComponentState<TContractState>, key: felt252, authorization: Authorization
        ) {
            self.change_now(Change::RecoveryKey(key), Option::None, authorization);
        }

        fn set_guardians(
            ref self: ComponentState<TContractState>,
            guardians: Guardians,
            authorization: Authorization,
        ) {
            self.change_now(Change::Guardians(guardians), Option::None, authorization);
        }

        fn set_policy(
            ref self: ComponentState<TContractState>, policy: Policy, authorization: Authorization
        ) {
            self.change_now(Change::Policy(policy), Option::None, authorization);
        }

        fn set_extended_policy(
            ref self: ComponentState<TContractState>,
            policy: Policy,
            extension: Extension,
            authorization: Authorization,
        ) {
            self.change_now(Change::Policy(policy), Option::Some(extension), authorization);
        }

        fn upgrade(
            ref self: ComponentState<TContractState>,
            class_hash: ClassHash,
            authorization: Authorization,
        ) {
            self.change_now(Change::Code(class_hash), Option::None, authorization);
        }

        fn trigger_signer_escape(
            ref self: ComponentState<TContractState>,
            party: Party,
            key: felt252,
            authorization: Authorization,
        ) {
            self.propose(party, Change::OwnerKey(key), Option::None, authorization);
        }

        fn propose_change(
            ref self: ComponentState<TContractState>, change: Change, authorization: Authorization
        ) {
            self.propose(Party::Owner, change, Option::None, authorization);
        }

        fn propose_extended_policy(
            ref self: ComponentState<TContractState>,
            policy: Policy,
            extension: Extension,
            authorization: Authorization,
        ) {
            let change = Change::Policy(policy);
            self.propose(Party::Owner, change, Option::Some(extension), authorization);
        }

        fn complete_proposal(ref self: ComponentState<TContractState>, party: Party) {
            self.complete(party);
        }

        fn escape_signer(ref self: ComponentState<TContractState>, party: Party) {
            self.require_escape(party);
            self.complete(party);
        }

        fn cancel_proposal(
            ref self: ComponentState<TContractState>,
            party: Party,
            id: felt252,
            authorization: Authorization,
        ) {
            self.cancel(party, id, authorization);
        }

        fn cancel_escape(
            ref self: ComponentState<TContractState>,
            party: Party,
            id: felt252,
            authorization: Authorization,
        ) {
            self.require_escape(party);
            self.cancel(party, id, authorization);
        }
    }

    #[generate_trait]
    impl InternalImpl<
        TContractState,
        +HasComponent<TContractState>,
        +Drop<TContractState>,
        impl Status: StatusComponent::HasComponent<TContractState>,
        impl Parties: PartiesComponent::HasComponent<TContractState>,
        impl Policies: PolicyComponent::HasComponent<TContractState>,
        impl Proposals: ProposalsComponent::HasComponent<TContractState>,
        impl Freeze: FreezeComponent::HasComponent<TContractState>,
        impl Fees: FeesComponent::HasComponent<TContractState>,
        impl Settings: SettingsComponent::HasComponent<TContractState>,
        impl Window: WindowComponent::HasComponent<TContractState>,
        impl Lock: LockComponent::HasComponent<TContractState>,
        +CallListComponent::HasComponent<TContractState>,
    > of InternalTrait<TContractState> {
        /// Here and below, only a change of policy has an extension.
        fn change_now(
            ref self: ComponentState<TContractState>,
            change: Change,
            extension: Option<Extension>,
            authorization: Authorization,
        ) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let action = hashing::change(hashing::TWO_PARTIES, change, extension);
            let tally = parties.authorize(action, authorization);
            tally.require_two_parties();
            // The thief's spends must not hold back a user who has just recovered.
            if let Change::OwnerKey(key) = change {
                if key != parties.owner() {
                    // The old key's running calls are yet to be counted, and would take the refill.
                    get_dep_component!(@self, Lock).require_free();
                    let mut window = get_dep_component_mut!(ref self, Window);
                    window.refill();
                }
            }
            self.apply(tally.hash, change, extension);
        }

        fn propose(
            ref self: ComponentState<TContractState>,
            party: Party,
            change: Change,
            extension: Option<Extension>,
            authorization: Authorization,
        ) {
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let action = hashing::change(party.name(), change, extension);
            let mut tally = parties.authorize(action, authorization);
            let mut proposals = get_dep_component_mut!(ref self, Proposals);
            if let Change::OwnerKey(_) = change {
                let from = proposals.displaced_may_propose_at();
                if from != 0 && from <= get_block_timestamp() {
                    tally.owner_displaced = false;
                }
            }
            tally.require(party);
            self.check(change, extension);

            if party == Party::Owner {
                assert(proposals.pending(Party::Quorum).is_none(), errors::BARRED);
            }
            let period = get_dep_component!(@self, Policies).security_period();
            proposals.put(party, tally.hash, change, extension, period);

            let mut freeze = get_dep_component_mut!(ref self, Freeze);
            if party == Party::Quorum {
                proposals.cancel(Party::Owner);
                freeze.start();
            } else {
                freeze.follow_escapes();
            }
        }

        fn complete(ref self: ComponentState<TContractState>, party: Party) {
            let proposals = get_dep_component!(@self, Proposals);
            let (proposal, extension) = proposals.get(party).expect(errors::NO_PROPOSAL);
            let now = get_block_timestamp();
            assert(now >= proposal.ready_at, errors::TOO_EARLY);
            assert(now < proposal.expires_at, errors::PROPOSAL_EXPIRED);
            if let Change::OwnerKey(new_key) = proposal.change {
                self.emit(SignerEscaped { id: proposal.id, party, new_key });
            }
            self.apply(proposal.id, proposal.change, extension);
        }

        fn cancel(
            ref self: ComponentState<TContractState>,
            party: Party,
            id: felt252,
            authorization: Authorization,
        ) {
            // Read first, since these very votes void a displaced owner key's proposal.
            let mut proposals = get_dep_component_mut!(ref self, Proposals);
            let pending = proposals.pending(party);
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let tally = parties.authorize(hashing::cancel_proposal(party, id), authorization);
            assert(tally.can_cancel(party), errors::CANNOT_CANCEL);
            let slot = pending.expect(errors::NO_PROPOSAL);
            assert(slot.id == id, errors::NO_PROPOSAL);
            proposals.close(party, slot);
            let mut freeze = get_dep_component_mut!(ref self, Freeze);
            freeze.follow_escapes();
        }

        fn require_escape(self: @ComponentState<TContractState>, party: Party) {
            let proposals = get_dep_component!(self, Proposals);
            let (proposal, _) = proposals.get(party).expect(errors::NO_PROPOSAL);
            match proposal.change {
                Change::OwnerKey(_) => {},
                _ => core::panic_with_felt252(errors::NO_PROPOSAL),
            }
        }

        fn check(
            self: @ComponentState<TContractState>, change: Change, extension: Option<Extension>
        ) {
            let parties = get_dep_component!(self, Parties);
            match change {
                Change::OwnerKey(key) => parties.check_owner(key),
                Change::RecoveryKey(key) => parties.check_recovery(key),
                Change::Guardians(guardians) => parties.check_guardians(guardians),
                Change::Policy(policy) => {
                    get_dep_component!(self, Settings).check(policy, extension);
                },
                // The class itself is not called here: that would run proposed code at once.
                Change::Code(class_hash) => assert(class_hash.into() != 0, errors::NOT_AN_ACCOUNT),
            }
        }

        fn apply(
            ref self: ComponentState<TContractState>,
            id: felt252,
            change: Change,
            extension: Option<Extension>,
        ) {
            self.check(change, extension);
            self.emit(Changed { id, change, extension_hash: hash_extension(extension) });
            let mut status = get_dep_component_mut!(ref self, Status);
            let mut parties = get_dep_component_mut!(ref self, Parties);
            let mut freeze = get_dep_component_mut!(ref self, Freeze);
            let mut fees = get_dep_component_mut!(ref self, Fees);
            match change {
                Change::OwnerKey(key) => {
                    parties.set_owner(key);
                    fees.reset();
                    freeze.lift();
                },
                Change::RecoveryKey(key) => {
                    parties.set_recovery(key);
                    fees.reset_recovery();
                },
                Change::Guardians(guardians) => parties.set_guardians(guardians),
                Change::Policy(policy) => {
                    let before = status.get();
                    let mut settings = get_dep_component_mut!(ref self, Settings);
                    settings.set(policy, extension);
                    if status.get().window_hours != before.window_hours {
                        fees.carry_over(before, get_block_timestamp());
                    }
                },
                Change::Code(class_hash) => replace_code(class_hash),
            }
            status.start_epoch(parties.signer());
            freeze.follow_escapes();
        }
    }

    /// It cannot read all that this class stores, so its guardians would be blind.
    const FIRST_CLASS: felt252 = 0x389781b174565ce6d294f5ac84e8f50a84c1a69f3848bc92afba5a5c9bfe5e2;

    /// A class that is no account would lock the funds in for good.
    fn replace_code(class_hash: ClassHash) {
        assert(class_hash.into() != FIRST_CLASS, errors::NO_WAY_BACK);
        let answer = library_call_syscall(
            class_hash, selector!("supports_interface"), array![SNIP6_ID].span()
        );
        let is_account = match answer {
            Result::Ok(result) => result.len() == 1 && *result[0] == 1,
            Result::Err(_) => false,
        };
        assert(is_account, errors::NOT_AN_ACCOUNT);
        replace_class_syscall(class_hash).unwrap_syscall();
    }
}
