//! A Starknet account whose key can move no more than a cap, and whose guardians can take it back.

pub mod actions;
pub mod changes;
pub mod entries;
pub mod errors;
pub mod fees;
pub mod freeze;
pub mod hashing;
pub mod introspection;
pub mod limiter;
pub mod outside;
pub mod parties;
pub mod policy;
pub mod proposals;
pub mod status;
pub mod tokens;
pub mod transactions;
pub mod types;
pub mod views;
pub mod window;

#[starknet::contract(account)]
pub mod GuardianAccount {
    use super::actions::ActionsComponent;
    use super::changes::ChangesComponent;
    use super::fees::FeesComponent::InternalTrait as FeesTrait;
    use super::fees::FeesComponent;
    use super::freeze::FreezeComponent;
    use super::introspection::IntrospectionComponent;
    use super::limiter::LimiterComponent;
    use super::outside::OutsideComponent;
    use super::parties::PartiesComponent::InternalTrait as PartiesTrait;
    use super::parties::PartiesComponent;
    use super::policy::PolicyComponent::InternalTrait as PolicyTrait;
    use super::policy::PolicyComponent;
    use super::proposals::ProposalsComponent;
    use super::status::StatusComponent;
    use super::transactions::TransactionsComponent;
    use super::types::{Guardians, Policy};
    use super::views::ViewsComponent;
    use super::window::WindowComponent;

    component!(path: ActionsComponent, storage: actions, event: ActionsEvent);
    component!(path: ChangesComponent, storage: changes, event: ChangesEvent);
    component!(path: FeesComponent, storage: fees, event: FeesEvent);
    component!(path: FreezeComponent, storage: freezing, event: FreezeEvent);
    component!(path: IntrospectionComponent, storage: introspection, event: IntrospectionEvent);
    component!(path: LimiterComponent, storage: limiter, event: LimiterEvent);
    component!(path: OutsideComponent, storage: outside, event: OutsideEvent);
    component!(path: PartiesComponent, storage: parties, event: PartiesEvent);
    component!(path: PolicyComponent, storage: policy, event: PolicyEvent);
    component!(path: ProposalsComponent, storage: proposals, event: ProposalsEvent);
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
        changes: ChangesComponent::Storage,
        #[substorage(v0)]
        fees: FeesComponent::Storage,
        #[substorage(v0)]
        freezing: FreezeComponent::Storage,
        #[substorage(v0)]
        introspection: IntrospectionComponent::Storage,
        #[substorage(v0)]
        limiter: LimiterComponent::Storage,
        #[substorage(v0)]
        outside: OutsideComponent::Storage,
        #[substorage(v0)]
        parties: PartiesComponent::Storage,
        #[substorage(v0)]
        policy: PolicyComponent::Storage,
        #[substorage(v0)]
        proposals: ProposalsComponent::Storage,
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
        ChangesEvent: ChangesComponent::Event,
        #[flat]
        FeesEvent: FeesComponent::Event,
        #[flat]
        FreezeEvent: FreezeComponent::Event,
        #[flat]
        IntrospectionEvent: IntrospectionComponent::Event,
        #[flat]
        LimiterEvent: LimiterComponent::Event,
        #[flat]
        OutsideEvent: OutsideComponent::Event,
        #[flat]
        PartiesEvent: PartiesComponent::Event,
        #[flat]
        PolicyEvent: PolicyComponent::Event,
        #[flat]
        ProposalsEvent: ProposalsComponent::Event,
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
    ) {
        self.parties.initialize(owner, recovery, guardians);
        self.policy.set(policy);
        self.fees.reset();
    }
}
