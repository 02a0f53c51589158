namespace Guardian.Silo.Pages;

/// <summary>All that the account's page shows, in words. Assets/account.js declares the same shape.</summary>
internal sealed record AccountPage(
    string Account,
    Tone Tone,
    string Headline,
    string Summary,
    IReadOnlyList<string> Happened,
    IReadOnlyList<AccountPage.Movement> Left,
    string SafeTitle,
    IReadOnlyList<string> Safe,
    AccountPage.Choice? Question,
    AccountPage.Request? Answering,
    IReadOnlyList<AccountPage.Step> Steps,
    IReadOnlyList<AccountPage.Pending> Proposals,
    IReadOnlyList<string> Next
)
{
    /// <param name="Link">To the transaction, on a block explorer.</param>
    public sealed record Movement(string Amount, string To, string When, string ExactAmount, Uri? Link);

    /// <summary>What the two buttons send back.</summary>
    /// <param name="GrantToken">The token of which "it was me" can ask for more.</param>
    public sealed record Choice(int Incident, ulong Block, Felt? Proposal, Address? GrantToken, string? GrantUnit);

    /// <summary>A motion that waits for the user's answer.</summary>
    public sealed record Request(
        string Title,
        IReadOnlyList<string> Lines,
        string Progress,
        IReadOnlyList<GuardianState> Guardians
    );

    /// <param name="Url">Set when the user can answer there now.</param>
    public sealed record GuardianState(string Name, string State, Uri? Url);

    public sealed record Step(string Title, string State, Tone Tone, IReadOnlyList<GuardianState> Guardians);

    public sealed record Pending(Felt Id, string Title, IReadOnlyList<string> Lines, bool CanCancel);
}

internal enum Tone
{
    Alarm,
    Working,
    Safe,
}
