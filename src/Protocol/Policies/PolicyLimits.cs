using Guardian.Protocol.Words;

namespace Guardian.Protocol.Policies;

/// <summary>
/// The limits that the contract's policy.cairo puts on a policy. A check returns null for a value within them, and
/// otherwise the cause. For a single value that is the rest of a sentence, so that a file's reader can quote the value
/// as it was written.
/// </summary>
internal static class PolicyLimits
{
    public const int MaxCaps = 16;
    private const int MaxAnswerKeys = 32;

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);
    private static readonly TimeSpan Longest = TimeSpan.FromDays(30);
    private static readonly Amount MaxFeeBudget = Policy.FeeUnit * 1_000_000_000_000UL;

    // The contract counts a window in quarters, each of whole hours.
    private static readonly TimeSpan WindowStep = 4 * Hour;

    /// <summary>Why the contract would refuse the policy.</summary>
    /// <param name="account">The account that is to have it, when its address is known.</param>
    public static string? Fault(Policy policy, Address? account = null) =>
        CommonFault(policy)
        ?? policy.Caps.Select(cap => CapFault(cap, account)).FirstOrDefault(fault => fault is not null)
        ?? AnswerKeyCountFault(policy.AnswerKeys.Count)
        ?? About("The window", policy.Window, WindowFault)
        ?? About("The security period", policy.SecurityPeriod, SecurityPeriodFault)
        ?? About($"The fee budget of {policy.FeeBudget} fri", FeeBudgetFault(policy.FeeBudget))
        ?? ExtensionLimits.Fault(policy, account);

    /// <summary>Why a watch-only account cannot have the policy. No contract holds it, so fewer limits apply.</summary>
    public static string? WatchOnlyFault(Policy policy) =>
        policy.Caps.Count == 0
            ? "A watch-only account needs at least one cap."
            : CommonFault(policy) ?? About("The window", policy.Window, window => RangeFault(window, Hour));

    public static string? CapCountFault(int count) => CountFault(count, MaxCaps, "caps");

    public static string? AnswerKeyCountFault(int count) => CountFault(count, MaxAnswerKeys, "answer keys");

    public static string? CapAmountFault(Amount amount) =>
        amount > Cap.MaxAmount ? "is too large: a cap is below 2^104 of the token's smallest unit." : null;

    public static string? WindowFault(TimeSpan window) =>
        RangeFault(AsSent(window), WindowStep)
        ?? (AsSent(window).Ticks % WindowStep.Ticks == 0 ? null : $"is not a multiple of {Wording.Of(WindowStep)}.");

    public static string? SecurityPeriodFault(TimeSpan period) => RangeFault(AsSent(period), Hour);

    public static string? FeeBudgetFault(Amount budget) =>
        budget > MaxFeeBudget ? "is more than a million STRK."
        : budget / Policy.FeeUnit * Policy.FeeUnit != budget ? "has too many decimals: a fee budget has 6."
        : null;

    /// <summary>For the alert share and the drain share.</summary>
    public static string? ThresholdFault(ushort share) => share == 0 ? "must be at least 0.01%." : ShareFault(share);

    public static string? CountFault(int count, int max, string items) =>
        count > max ? $"A policy holds at most {max} {items}, and this has {count}." : null;

    private static string? CommonFault(Policy policy) =>
        CapCountFault(policy.Caps.Count)
        ?? (policy.Caps.Any(cap => cap is null) ? "The list of caps holds a null." : null)
        ?? policy.Caps.Select(cap => ListedCapFault(policy, cap)).FirstOrDefault(fault => fault is not null)
        ?? About("The alert share", ThresholdFault(policy.AlertShare))
        ?? About("The drain share", ThresholdFault(policy.DrainShare));

    private static string? ListedCapFault(Policy policy, Cap cap) =>
        policy.Caps.Count(other => other.Token == cap.Token) > 1
            ? $"The cap of token {cap.Token} is given twice."
            : About($"The share in the cap of token {cap.Token}", ShareFault(cap.Share));

    private static string? CapFault(Cap cap, Address? account) =>
        cap.Token.IsZero || !cap.Token.IsInRange ? $"A cap names {cap.Token}, which is no token's address."
        : cap.Token == account ? "A cap names the account itself as its token."
        : About($"The amount in the cap of token {cap.Token}", CapAmountFault(cap.Amount));

    private static string? ShareFault(ushort share) => share > Cap.Whole ? "is more than 100%." : null;

    private static string? RangeFault(TimeSpan span, TimeSpan shortest) =>
        span >= shortest && span <= Longest ? null : $"is not from {Wording.Of(shortest)} to {Wording.Of(Longest)}.";

    // Calldata holds whole seconds, so the contract never sees a fraction of one.
    private static TimeSpan AsSent(TimeSpan span) => new(span.Ticks - span.Ticks % TimeSpan.TicksPerSecond);

    private static string? About(string subject, TimeSpan span, Func<TimeSpan, string?> check) =>
        About($"{subject} of {Wording.Of(span)}", check(span));

    private static string? About(string subject, string? fault) => fault is null ? null : $"{subject} {fault}";
}
