namespace Guardian.Grains.Relaying;

/// <summary>What all the payers together may spend on one guarded account, keyed by its address.</summary>
[Alias("relay-budget")]
internal interface IBudgetGrain : IGrainWithStringKey
{
    /// <summary>Why the job cannot be sent now; null when it can.</summary>
    [Alias("object")]
    Task<string?> CheckAsync(RelayJob job);

    /// <summary>Safe to repeat.</summary>
    [Alias("charge")]
    Task ChargeAsync(RelayJob job, Felt transaction, Amount fee);
}

[GrainType("relay-budget")]
internal sealed class BudgetGrain(
    [PersistentState("spending")] IPersistentState<Stored<Spending>> storage,
    RelayOptions options,
    TimeProvider clock
) : Grain, IBudgetGrain
{
    private Spending Spending => storage.State.Value ?? Spending.None;

    public Task<string?> CheckAsync(RelayJob job) =>
        Task.FromResult(Spending.WhyRefused(job.Kind(), options.DailyBudget, clock.GetUtcNow()));

    public Task ChargeAsync(RelayJob job, Felt transaction, Amount fee) =>
        storage.SaveAsync(Spending.Charge(job.Kind(), transaction, fee, clock.GetUtcNow()), this);
}
