using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;

namespace Guardian.Protocol.Words;

/// <summary>An incident in sentences, for messages and pages.</summary>
internal static class IncidentWords
{
    public const string NothingEnforced =
        "Guardian only watches this account. Nothing is enforced: it cannot stop a transfer or take the account back.";

    /// <param name="nameOf">Gives "the guardian Acme" for a key.</param>
    public static IEnumerable<string> Causes(AccountStatus status, Func<PublicKey, string> nameOf) =>
        (status.Incident?.Causes ?? []).Select(cause => Describe(cause, status, nameOf)).Distinct();

    /// <summary>What left since a window before the incident, and what spenders may still take.</summary>
    public static IEnumerable<string> Outflows(AccountStatus status) =>
        [
            .. Totals(status),
            .. Recent(status)
                .OrderByDescending(outflow => outflow.Amount)
                .Select(outflow =>
                    $"{Token.Rounded(status.Chain.ChainId, outflow.Token, outflow.Amount)} went to {outflow.To} on "
                    + $"{Wording.Of(outflow.At)}."
                ),
            .. status.Allowances.Select(open =>
                $"{open.Spender} may take {Token.Rounded(status.Chain.ChainId, open.Token, open.Amount)} at any time."
            ),
        ];

    /// <summary>The list of transfers is short, so the chain's own sum goes with it.</summary>
    public static IEnumerable<string> Totals(AccountStatus status) =>
        status
            .Headrooms.Where(headroom =>
                !headroom.Spent.IsZero && status.Outflows.Count(outflow => outflow.Token == headroom.Token) > 1
            )
            .Select(headroom =>
                $"In all, {Token.Rounded(status.Chain.ChainId, headroom.Token, headroom.Spent)} counts against the "
                + "cap."
            );

    public static IEnumerable<Outflow> Recent(AccountStatus status) =>
        status.Outflows.Where(outflow =>
            outflow.At
            >= status.Incident?.OpenedAt
                - (
                    status.Incident!.Causes.Any(cause => cause.Kind == CauseKind.SlowDrain)
                        ? TimeSpan.FromDays(7)
                        : status.Chain.Policy.Window
                )
        );

    public static IEnumerable<string> Silence(AccountStatus status) =>
        status is { Incident: { Stage: IncidentStage.Open, FreezeAt: { } at }, Chain.IsFrozen: false }
            ? [$"If you do not answer, the guardians freeze the account on {Wording.Of(at)}."]
            : [];

    private static string Describe(Cause cause, AccountStatus status, Func<PublicKey, string> nameOf)
    {
        var chain = status.Chain;
        var who = status.WatchOnly
            ? "The account"
            : Wording.Sentence(
                cause.Party == Party.Quorum && !cause.Key.IsZero ? nameOf(cause.Key) : Wording.Of(cause.Party)
            );
        var token = Token.Name(chain.ChainId, cause.Token ?? default);
        return cause.Kind switch
        {
            CauseKind.NearCap when cause.OfTotal =>
                $"{who} has moved {Wording.Percent(chain.Policy.AlertShare)} or more of your total cap.",
            CauseKind.OverCap when cause.Contract is { } contract =>
                $"{who} tried a call to {Preset.NameOf(chain.ChainId, contract) ?? $"{contract}"} that your policy does not allow, "
                    + "and the chain refused.",
            CauseKind.NearCap =>
                $"{who} has moved or promised {Wording.Percent(chain.Policy.AlertShare)} or more of your {token} cap.",
            CauseKind.OverCap => $"{who} tried to move more than the cap, and the chain refused.",
            CauseKind.NearFeeBudget => $"{who} has used most of the fee budget.",
            CauseKind.SlowDrain when cause.OpenAllowances is { } count =>
                $"{who} has left {count} allowances open, which is too many to keep track of.",
            CauseKind.SlowDrain =>
                $"{who} has moved or promised {Wording.Percent(chain.Policy.DrainShare)} or more of your {token} in a "
                    + "week.",
            CauseKind.Freeze => $"{who} froze the account.",
            CauseKind.NewOwner => $"A recovery has made {cause.Key} the owner key.",
            CauseKind.OwnEscape => "The account began to replace one of its keys, by its own recovery.",
            _ => chain.Proposals.FirstOrDefault(pending => pending.Id == cause.Proposal) is { } proposal
                ? $"{who} proposed a change, due on {Wording.Of(proposal.ReadyAt)}: "
                    + $"{BallotWords.Of(chain.ChainId, proposal.Change).Title.ToLowerInvariant()}."
                : $"{who} proposed a change, which is no longer pending.",
        };
    }
}
