using System.CommandLine;
using Guardian.Cli.Sending;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Fees;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet;

namespace Guardian.Cli.Accounts;

/// <summary><c>guardian account status</c>: the account as the chain has it.</summary>
internal static class StatusCommand
{
    public static Command Create(ChainFlags flags) =>
        flags.Define(
            "status",
            "Show the keys, the freeze, proposals, headroom and warnings.",
            [flags.Account],
            ShowAsync
        );

    public static IEnumerable<string> Parties(PublicKey owner, PublicKey recovery, GuardianSet guardians) =>
        [
            $"Owner key: {owner}",
            $"Recovery key: {(recovery.IsZero ? "none" : recovery)}",
            $"Quorum: any {guardians.Quorum} of {Wording.Count(guardians.Keys.Count, "guardian")}",
            .. guardians.Keys.Select(key => $"Guardian: {Wording.Of(key)}"),
        ];

    private static async Task ShowAsync(ChainRun run)
    {
        var account = await run.ReadAccountAsync();
        var contract = new AccountContract(run.Rpc, account.Address);
        var headroom = await Task.WhenAll(
            account.Policy.Caps.Select(cap => contract.GetHeadroomAsync(cap.Token, cancellation: run.Cancellation))
        );
        var classHash = await run.ClassAtAsync(account.Address);
        var allowances = await OpenAllowances.FindAsync(run.Rpc, account, run.Cancellation);
        var fees = new FeeOutlook(account.Policy, await run.GasPriceAsync());
        List<string> warnings =
        [
            .. Warnings(account, classHash, ClassChoice.Named(run, ClassChoice.Variable, null)),
            .. allowances.Warnings(account),
            .. fees.Warnings(),
        ];
        run.Report(
            new
            {
                Account = account.Address,
                account.ChainId,
                ClassHash = classHash,
                account.Now,
                account.Epoch,
                account.Owner,
                account.Recovery,
                account.Signer,
                account.Guardians,
                account.FrozenUntil,
                account.Proposals,
                Headroom = headroom,
                account.FeesSpent,
                FeeBudgetBuys = new { fees.Transfers, fees.Swaps },
                Allowances = allowances.Found,
                account.LastingAllowances,
                Policy = PolicyFile.Write(account.Policy),
                Warnings = warnings,
            },
            [
                $"Account {account.Address} on {run.ChainName}, as of {Wording.Of(account.Now)}",
                account.FrozenUntil is { } until ? $"FROZEN until {Wording.Of(until)}." : "Not frozen.",
                .. Section("Keys", Parties(account.Owner, account.Recovery, account.Guardians)),
                .. Section("Proposals", account.Proposals.SelectMany(proposal => Describe(account, proposal))),
                .. Section(
                    "Headroom",
                    [
                        .. headroom.Select(token => Describe(run.ChainId, token)),
                        .. headroom
                            .Take(1)
                            .Select(token => token.Total)
                            .OfType<TotalHeadroom>()
                            .Select(ExtensionWords.Describe),
                        $"Fees: {Token.Strk.Format(account.FeesSpent)} used of "
                            + $"{Token.Strk.Format(account.Policy.FeeBudget)}.",
                        fees.Describe(),
                    ]
                ),
                .. Section("Policy", PolicyWords.Describe(run.ChainId, account.Policy)),
                .. Section("Warnings", warnings),
            ]
        );
    }

    private static IEnumerable<string> Section(string title, IEnumerable<string> lines) =>
        ["", title, .. lines.DefaultIfEmpty("None.").Select(line => $"  {line}")];

    private static IEnumerable<string> Describe(AccountState account, Proposal proposal)
    {
        var words = BallotWords.Of(account.ChainId, proposal.Change);
        return
        [
            $"{words.Title}, proposed by {Wording.Of(proposal.Party)}. It can be completed from "
                + $"{Wording.Of(proposal.ReadyAt)} until {Wording.Of(proposal.ExpiresAt)}.",
            .. words.Lines.Select(line => $"  {line}"),
        ];
    }

    private static string Describe(Felt chainId, Headroom headroom)
    {
        string Of(Amount amount) => Token.Find(chainId, headroom.Token)?.Format(amount) ?? $"{amount} units";

        var returns = headroom.ReturnsAt is { } at ? $" Headroom returns from {Wording.Of(at)}." : "";
        var grant = headroom is { Grant.IsZero: false, GrantUntil: { } until }
            ? $" A grant adds {Of(headroom.Grant)} until {Wording.Of(until)}."
            : "";
        return $"{Token.Name(chainId, headroom.Token)}: {Of(headroom.Available)} left; "
            + $"{Of(headroom.Spent)} spent of a cap of {Of(headroom.Cap)}. "
            + $"The balance is {Of(headroom.Balance)}.{returns}{grant}";
    }

    private static IEnumerable<string> Warnings(AccountState account, Felt? classHash, Felt? ownBuild)
    {
        if (account.IsRotated)
        {
            yield return "The owner key is locked out, and the recovery key signs. "
                + "Set a new owner key with 'guardian account set-owner'.";
        }

        foreach (var proposal in account.Proposals)
        {
            yield return $"If you did not ask for what {Wording.Of(proposal.Party)} proposed, "
                + "stop it with 'guardian account cancel'.";
        }

        if (classHash == AccountClass.First.Hash)
            yield return "The account's class cannot list its calls. 'guardian account upgrade' moves it to one that can.";
        else if (classHash != AccountClass.Second.Hash && classHash != ownBuild)
            yield return $"The account runs the class {classHash}, which this version does not ship.";
        foreach (
            var warning in PolicyWords
                .Warnings(account.ChainId, account.Policy)
                .Concat(PolicyWords.Warnings(account.Policy, account.Owner, account.Recovery, account.Guardians))
        )
        {
            yield return warning;
        }
    }
}
