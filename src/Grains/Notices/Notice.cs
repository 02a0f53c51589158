namespace Guardian.Grains.Notices;

/// <summary>One message to the user, over one channel.</summary>
/// <param name="Id">The same in every attempt, so that a receiver can drop duplicates.</param>
/// <param name="To">An email address or a URL.</param>
/// <param name="LinkToken">Opens the account's page. It is a secret, though one that can only lock.</param>
internal sealed record Notice(
    string Id,
    Address Account,
    NoticeKind Kind,
    string Channel,
    string To,
    string Title,
    IReadOnlyList<string> Lines,
    string? LinkToken,
    DateTimeOffset At
)
{
    public override string ToString() => $"notice {Id}";
}

internal enum NoticeKind
{
    WasThisYou,
    Reminder,
    AnswerNeeded,
    Frozen,
    Rotated,
    OwnerKeySet,
    EscapeStarted,
    EscapeSoon,
    EscapeEnded,
    ContactChanged,
    Enrolled,
}
