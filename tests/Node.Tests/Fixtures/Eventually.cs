namespace Guardian.Node.Tests.Fixtures;

internal static class Eventually
{
    public static Task<T> Found<T>(string what, Func<T?> look)
        where T : class => Waiting.ForAsync(what, () => Task.FromResult(look()));

    public static Task True(string what, Func<Task<bool>> holds) =>
        Waiting.ForAsync(what, async () => await holds() ? what : null);

    /// <summary>Waits for the chain itself to show something.</summary>
    public static Task<AccountState> OnChainAsync(this User user, string what, Func<AccountState, bool> holds) =>
        Waiting.ForAsync(what, async () =>
            await user.Contract.GetStateAsync() is var state && holds(state) ? state : null
        );
}
