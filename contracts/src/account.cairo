//! A Starknet account whose key can move no more than a cap, and whose guardians can take it back.
//!
//! This is the second class. Accounts of the first upgrade to it in place, so every storage name and
//! packing that the first has stays as it is.

pub mod actions;
pub mod any_calls;
pub mod call_list;
pub mod changes;
pub mod entries;
pub mod errors;
pub mod extension;
pub mod fees;
pub mod freeze;
pub mod hashing;
pub mod introspection;
pub mod lasting;
pub mod limiter;
pub mod listed_calls;
pub mod lock;
pub mod outside;
pub mod parties;
pub mod policy;
pub mod proposals;
pub mod settings;
pub mod spending;
pub mod status;
pub mod stored;
pub mod tokens;
pub mod transactions;
pub mod types;
pub mod views;
pub mod window;

#[starknet::contract(account)]
pub mod GuardianAccount {
    use super::actions::ActionsComponent;
    use super::any_calls::AnyCallsComponent;
    use super::call_list::CallListComponent;
    use super::changes::ChangesComponent;
    use super::fees::FeesComponent::InternalTrait as FeesTrait;
    use super::fees::FeesComponent;
    use super::freeze::FreezeComponent;
    use super::introspection::IntrospectionComponent;
    use super::lasting::LastingComponent;
    use super::limiter::LimiterComponent;
    use super::listed_calls::ListedCallsComponent;
    use super::lock::LockComponent;
    use super::outside::OutsideComponent;
    use super::parties::PartiesComponent::InternalTrait as PartiesTrait;
    use super::parties::PartiesComponent;
    use super::policy::PolicyComponent;
    use super::proposals::ProposalsComponent;
    use super::settings::SettingsComponent::InternalTrait as SettingsTrait;
    use super::settings::SettingsComponent;
    use super::spending::SpendingComponent;
    use super::status::StatusComponent;
    use super::transactions::TransactionsComponent;
    use super::types::{Guardians, Policy, Tail};
    use super::views::ViewsComponent;
    use super::window::WindowComponent;

    component!(path: ActionsComponent, storage: actions, event: ActionsEvent);
    component!(path: AnyCallsComponent, storage: any_calls, event: AnyCallsEvent);
    component!(path: CallListComponent, storage: call_list, event: CallListEvent);
    component!(path: ChangesComponent, storage: changes, event: ChangesEvent);
    component!(path: FeesComponent, storage: fees, event: FeesEvent);
    component!(path: FreezeComponent, storage: freezing, event: FreezeEvent);
    component!(path: IntrospectionComponent, storage: introspection, event: IntrospectionEvent);
    component!(path: LastingComponent, storage: lasting, event: LastingEvent);
    component!(path: LimiterComponent, storage: limiter, event: LimiterEvent);
    component!(path: ListedCallsComponent, storage: listed_calls, event: ListedCallsEvent);
    component!(path: LockComponent, storage: lock, event: LockEvent);
    component!(path: OutsideComponent, storage: outside, event: OutsideEvent);
    component!(path: PartiesComponent, storage: parties, event: PartiesEvent);
    component!(path: PolicyComponent, storage: policy, event: PolicyEvent);
    component!(path: ProposalsComponent, storage: proposals, event: ProposalsEvent);
    component!(path: SettingsComponent, storage: settings, event: SettingsEvent);
    component!(path: SpendingComponent, storage: spending, event: SpendingEvent);
    component!(path: StatusComponent, storage: status, event: StatusEvent);
    component!(path: TransactionsComponent, storage: transactions, event: TransactionsEvent);
    component!(path: ViewsComponent, storage: views, event: ViewsEvent);
    component!(path: WindowComponent, storage: window, event: WindowEvent);

    #[abi(embed_v0)]
    impl Transactions = TransactionsComponent::TransactionsImpl<ContractState>;
    #[abi(embed_v0)]
    impl Outside = OutsideComponent::OutsideImpl<ContractState>;
    #[abi(embed_v0)]
    impl Actions = ActionsComponent::ActionsImpl<ContractState>;
    #[abi(embed_v0)]
    impl Changes = ChangesComponent::ChangesImpl<ContractState>;
    #[abi(embed_v0)]
    impl Views = ViewsComponent::ViewsImpl<ContractState>;
    #[abi(embed_v0)]
    impl Introspection = IntrospectionComponent::IntrospectionImpl<ContractState>;

    #[storage]
    struct Storage {
        #[substorage(v0)]
        actions: ActionsComponent::Storage,
        #[substorage(v0)]
        any_calls: AnyCallsComponent::Storage,
        #[substorage(v0)]
        call_list: CallListComponent::Storage,
        #[substorage(v0)]
        changes: ChangesComponent::Storage,
        #[substorage(v0)]
        fees: FeesComponent::Storage,
        #[substorage(v0)]
        freezing: FreezeComponent::Storage,
        #[substorage(v0)]
        introspection: IntrospectionComponent::Storage,
        #[substorage(v0)]
        lasting: LastingComponent::Storage,
        #[substorage(v0)]
        limiter: LimiterComponent::Storage,
        #[substorage(v0)]
        listed_calls: ListedCallsComponent::Storage,
        #[substorage(v0)]
        lock: LockComponent::Storage,
        #[substorage(v0)]
        outside: OutsideComponent::Storage,
        #[substorage(v0)]
        parties: PartiesComponent::Storage,
        #[substorage(v0)]
        policy: PolicyComponent::Storage,
        #[substorage(v0)]
        proposals: ProposalsComponent::Storage,
        #[substorage(v0)]
        settings: SettingsComponent::Storage,
        #[substorage(v0)]
        spending: SpendingComponent::Storage,
        #[substorage(v0)]
        status: StatusComponent::Storage,
        #[substorage(v0)]
        transactions: TransactionsComponent::Storage,
        #[substorage(v0)]
        views: ViewsComponent::Storage,
        #[substorage(v0)]
        window: WindowComponent::Storage,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    enum Event {
        #[flat]
        ActionsEvent: ActionsComponent::Event,
        #[flat]
        AnyCallsEvent: AnyCallsComponent::Event,
        #[flat]
        CallListEvent: CallListComponent::Event,
        #[flat]
        ChangesEvent: ChangesComponent::Event,
        #[flat]
        FeesEvent: FeesComponent::Event,
        #[flat]
        FreezeEvent: FreezeComponent::Event,
        #[flat]
        IntrospectionEvent: IntrospectionComponent::Event,
        #[flat]
        LastingEvent: LastingComponent::Event,
        #[flat]
        LimiterEvent: LimiterComponent::Event,
        #[flat]
        ListedCallsEvent: ListedCallsComponent::Event,
        #[flat]
        LockEvent: LockComponent::Event,
        #[flat]
        OutsideEvent: OutsideComponent::Event,
        #[flat]
        PartiesEvent: PartiesComponent::Event,
        #[flat]
        PolicyEvent: PolicyComponent::Event,
        #[flat]
        ProposalsEvent: ProposalsComponent::Event,
        #[flat]
        SettingsEvent: SettingsComponent::Event,
        #[flat]
        SpendingEvent: SpendingComponent::Event,
        #[flat]
        StatusEvent: StatusComponent::Event,
        #[flat]
        TransactionsEvent: TransactionsComponent::Event,
        #[flat]
        ViewsEvent: ViewsComponent::Event,
        #[flat]
        WindowEvent: WindowComponent::Event,
    }

    /// `recovery` is zero when the user has no recovery key.
    #[constructor]
    fn constructor(
        ref self: ContractState,
        owner: felt252,
        recovery: felt252,
        guardians: Guardians,
        policy: Policy,
        tail: Tail,
    ) {
        self.parties.initialize(owner, recovery, guardians);
        self.settings.set(policy, tail.extension);
        self.fees.reset();
        if recovery != 0 {
            self.fees.reset_recovery();
        }
    }
}
