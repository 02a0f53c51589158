using Guardian.Grains.Accounts;
using Guardian.Grains.Following;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;

namespace Guardian.Grains.Notices;

/// <summary>What each message says: what happened, and what to do next.</summary>
/// <param name="Topic">Messages of one topic share one hourly limit.</param>
internal sealed record NoticeText(NoticeKind Kind, string Topic, string Title, IReadOnlyList<string> Lines)
{
    private const string NeverAsks = "Guardian never asks for a key or a seed phrase.";

    public static NoticeText WasThisYou(AccountRecord record, RuleContext context) =>
        new(
            NoticeKind.WasThisYou,
            $"incident {record.Incident!.Number} {record.Causes[^1].Party}",
            "Was this you?",
            Question(record, context)
        );

    public static NoticeText Reminder(AccountRecord record, RuleContext context) =>
        new(NoticeKind.Reminder, "reminder", "We still need to know: was this you?", Question(record, context));

    public static NoticeText AnswerNeeded(Ballot ballot)
    {
        var words = BallotWords.Of(ballot);
        return new(
            NoticeKind.AnswerNeeded,
            "answer",
            "Your guardians need your answer",
            [
                $"Your wallet asks: {words.Title}.",
                "Open the link to read all of it, and to confirm. If you did not ask for this, do nothing.",
                NeverAsks,
            ]
        );
    }

    public static NoticeText LockNeedsAnswer(AccountRecord record, Ballot ballot) =>
        new(
            NoticeKind.AnswerNeeded,
            "answer",
            "Your guardians need your answer to lock the thief out",
            [
                $"Not enough guardians saw what happened to {Name(record)}, so they need your answer for this: {BallotWords.Of(ballot).Title}.",
                "Open the link to confirm it.",
                NeverAsks,
            ]
        );

    public static NoticeText Enrolled(AccountRecord record) =>
        new(
            NoticeKind.Enrolled,
            "enrolled",
            record.Kind.IsEnforced ? "Your account is protected" : "Your account is being watched",
            [
                $"Warnings about {Name(record)} come here from now on. There is nothing to do.",
                "Make sure that you would notice a message like this one at once.",
                NeverAsks,
            ]
        );

    public static NoticeText Frozen(AccountRecord record, DateTimeOffset until) =>
        new(
            NoticeKind.Frozen,
            "frozen",
            "Your account is frozen",
            [
                $"Nothing can be spent from {Name(record)} until {Wording.Of(until)}.",
                "Open the link to see why, and what to do next.",
            ]
        );

    public static NoticeText Rotated(AccountRecord record) =>
        new(
            NoticeKind.Rotated,
            "rotated",
            "Your owner key is locked out",
            [
                $"The guardians have locked the owner key out of {Name(record)}, and frozen it.",
                "Next, make a new owner key on a device that you trust, and set it in your wallet with your recovery "
                    + "key.",
            ]
        );

    public static NoticeText OwnerKeySet(AccountRecord record, PublicKey key) =>
        new(
            NoticeKind.OwnerKeySet,
            "owner",
            "Your account has a new owner key",
            [$"The owner key of {Name(record)} is now {key}.", "If that key is yours, there is nothing more to do."]
        );

    public static NoticeText EscapeStarted(AccountRecord record, Escape escape) =>
        new(
            NoticeKind.EscapeStarted,
            $"escape started {escape.Party}",
            "A recovery of your account has started. Was this you?",
            Pending(record, escape)
        );

    public static NoticeText EscapeSoon(AccountRecord record, Escape escape) =>
        new(
            NoticeKind.EscapeSoon,
            $"escape soon {escape.Id}",
            "Your account gets a new owner key soon",
            Pending(record, escape)
        );

    public static NoticeText EscapeEnded(AccountRecord record, Escape escape, EscapeEnd end) =>
        end == EscapeEnd.Completed
            ? new(
                NoticeKind.EscapeEnded,
                $"escape completed {escape.Id}",
                "The recovery of your account is complete",
                [$"The owner key of {Name(record)} is now {escape.NewKey}."]
            )
            : new(
                NoticeKind.EscapeEnded,
                $"escape ended {escape.Party}",
                "A recovery of your account has ended",
                [
                    $"The recovery that would have given {Name(record)} to the key {escape.NewKey} "
                        + (
                            end == EscapeEnd.Canceled ? "was cancelled."
                            : end == EscapeEnd.Expired ? "has expired."
                            : "is void, since the account has changed."
                        ),
                ]
            );

    public static NoticeText OwnEscape(AccountRecord record, ForeignEscape step)
    {
        var key = step is ForeignEscape.OwnerTriggered or ForeignEscape.OwnerEscaped ? "owner key" : "guardian";
        return step is ForeignEscape.OwnerTriggered or ForeignEscape.GuardianTriggered
            ? new(
                NoticeKind.EscapeStarted,
                "own escape started",
                "A recovery of your account has started. Was this you?",
                [
                    $"Someone has begun to replace the {key} of {Name(record)}.",
                    "If that was not you, cancel it in your wallet before its waiting period ends.",
                ]
            )
            : new(
                NoticeKind.EscapeEnded,
                "own escape ended",
                "A recovery of your account has ended",
                [
                    step == ForeignEscape.Canceled
                        ? $"The recovery of {Name(record)} was cancelled."
                        : $"The {key} of {Name(record)} has been replaced.",
                ]
            );
    }

    public static NoticeText ContactChanged(AccountRecord record) =>
        new(
            NoticeKind.ContactChanged,
            $"contact {record.Contact!.Issued:O}",
            "Your warnings now go elsewhere",
            [
                $"Messages about {Name(record)} no longer come here.",
                !record.Kind.IsEnforced
                    ? "If you did not change that, tell your wallet's operator."
                    : "If you did not change that, someone may have your answer key. Freeze the account from your "
                        + "wallet, and replace that key.",
            ]
        );

    private static string[] Question(AccountRecord record, RuleContext context)
    {
        var status = record.ToStatus(context);
        return
        [
            $"Something happened to {Name(record)}.",
            .. IncidentWords.Causes(status, context.Display.NameOf),
            .. IncidentWords.Outflows(status).Take(8),
            .. context.Display.LinkTo(record.Causes[^1].Transaction) is { } link
                ? new[] { $"The transaction, on a block explorer: {link}" }
                : [],
            .. IncidentWords.Silence(status),
            "Open the link to answer. Opening it changes nothing.",
            NeverAsks,
        ];
    }

    private static string[] Pending(AccountRecord record, Escape escape) =>
        [
            $"At the request of {Wording.Of(escape.Party)}, whoever holds the key {escape.NewKey} can own "
                + $"{Name(record)} from {Wording.Of(escape.ReadyAt)}.",
            escape.Party == Party.Quorum
                ? "If that key is not yours, open the link and cancel before then. Silence does not cancel it."
                : "If that key is not yours, open the link and cancel before then.",
        ];

    private static string Name(AccountRecord record) => $"your account {Wording.Short(record.Chain.Address)}";
}
