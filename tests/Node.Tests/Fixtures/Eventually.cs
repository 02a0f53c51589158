using Guardian.Client;
using Guardian.Grains.Notices;

namespace Guardian.Node.Tests.Fixtures;

internal static class Eventually
{
    public static Task<T> Found<T>(string what, Func<T?> look)
        where T : class => Waiting.ForAsync(what, () => Task.FromResult(look()));

    public static Task True(string what, Func<Task<bool>> holds) =>
        Waiting.ForAsync(what, async () => await holds() ? what : null);

    /// <summary>Every message but those that confirm an enrolment.</summary>
    public static List<Letter> Alerts(this Inbox inbox) =>
        [.. inbox.Letters.Where(letter => letter.Notice.Kind != NoticeKind.Enrolled)];

    public static Task DeliveredAsync(this IGuardianClient client, Address account) =>
        client.UntilAsync(account, "the outbox to empty", status => status.Undelivered.Count == 0);

    /// <summary>Waits for the chain itself to show something.</summary>
    public static Task<AccountState> OnChainAsync(this User user, string what, Func<AccountState, bool> holds) =>
        Waiting.ForAsync(what, async () =>
            await user.Contract.GetStateAsync() is var state && holds(state) ? state : null
        );
}
