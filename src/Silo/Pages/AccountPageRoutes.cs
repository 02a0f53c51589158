using System.Text.RegularExpressions;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Silo.Http;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Pages;

/// <summary>
/// What the link in a message can do: look, lock, and start a motion that guardians still need an answer for.
/// </summary>
internal sealed partial class AccountPageRoutes(
    IGrainFactory grains,
    NodeSettings settings,
    Site site,
    RpcClient node,
    TimeProvider clock
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        Route("view", (account, _, request) => request.Nudge ? account.NudgeAsync() : Task.CompletedTask);
        Route("deny", DenyAsync);
        Route("confirm", ConfirmAsync);
        Route("cancel", (account, status, request) => CancelAsync(account, status, Pending(status, request)));

        void Route(string name, Func<IWatchedAccountGrain, AccountStatus, PageRequest, Task> act) =>
            routes.MapPost($"page/v1/{name}", async (HttpRequest http) =>
            {
                var request = await Json.ReadAsync<PageRequest>(http);
                var account = grains.Account(request.Account);
                if (!await account.AdmitsAsync(request.Token))
                {
                    throw new Refusal(
                        StatusCodes.Status404NotFound,
                        "bad_link",
                        "This link is wrong or has expired. Use the one in your latest message, or open your wallet."
                    );
                }

                await act(account, await account.GetStatusAsync(), request);
                return Json.Reply(
                    new AccountPageWriter(await account.GetStatusAsync(), settings, site, clock.GetUtcNow()).Write()
                );
            });
    }

    private static async Task DenyAsync(IWatchedAccountGrain account, AccountStatus status, PageRequest request)
    {
        var denied = await account.DenyAsync(request.Incident);

        // The link cannot cancel the quorum's escape, but it can put that question to the user's passkeys.
        if (
            status.Chain.ProposalOf(Party.Quorum) is { } escape
            && denied.Incident!.Causes.Any(cause => cause.Proposal == escape.Id)
        )
        {
            await CancelAsync(account, status, escape);
        }

        // So too a rotation to a recovery key that has only frozen the account, as the user may well have done.
        var byRecovery = denied.Incident!.Causes.Where(cause => cause.Party == Party.Recovery).ToList();
        if (
            byRecovery.Count > 0
            && byRecovery.All(cause => cause.Kind == CauseKind.Freeze)
            && !status.Chain.IsRotated
            && denied.Incident.Causes.Any(cause => cause.Key == status.Chain.Owner)
        )
        {
            await account.RequestAsync(Ballot.For(status.Chain, new Rotate()));
        }
    }

    private static async Task CancelAsync(IWatchedAccountGrain account, AccountStatus status, Proposal proposal)
    {
        var cancel = new CancelProposal(proposal.Party, proposal.Id);
        if (!status.Motions.Any(motion => !motion.IsFinished && motion.Signed.Ballot.Action == cancel))
            await account.RequestAsync(Ballot.For(status.Chain, cancel));
    }

    /// <summary>
    /// It confirms up to the block that the user was shown, so what a thief does meanwhile stays in question.
    /// </summary>
    private async Task ConfirmAsync(IWatchedAccountGrain account, AccountStatus status, PageRequest request)
    {
        if (request.Block > status.Block)
            throw Refusal.BadRequest("That block has not been shown.");
        if (status.WatchOnly)
        {
            await account.AcknowledgeAsync(request.Block);
            return;
        }

        var shown = await ChainReader.Available(node.GetBlockHeaderAsync(BlockId.Number(request.Block)));
        await account.RequestAsync(Confirmation(status, request).Confirming(shown.Number, shown.Hash ?? Felt.Zero));
    }

    private static Ballot Confirmation(AccountStatus status, PageRequest request)
    {
        if (request.Proposal is not null)
            return Ballot.For(status.Chain, new Confirm(Pending(status, request).Id));

        var ballot = Ballot.For(status.Chain, new Confirm());
        if (request.GrantToken is not { } token || string.IsNullOrWhiteSpace(request.GrantAmount))
            return ballot;
        var amount = ParseAmount(
            request.GrantAmount.Trim(),
            Token.KnownOn(status.Chain.ChainId).FirstOrDefault(known => known.Address == token)?.Decimals ?? 0
        );
        return amount.IsZero ? ballot : ballot with { Action = new Grant(token, amount, ballot.Expiry.AddHours(11)) };
    }

    private static Proposal Pending(AccountStatus status, PageRequest request) =>
        status.Chain.Proposals.FirstOrDefault(proposal => proposal.Id == request.Proposal)
        ?? throw Refusal.BadRequest("That proposal is no longer pending.");

    private static Amount ParseAmount(string text, int decimals)
    {
        if (Decimal().Match(text) is not { Success: true } match)
            throw Refusal.BadRequest("Write the amount in digits, with a point and no commas, such as 1250.5.");
        var fraction = match.Groups[2].Value;
        return fraction.Length <= decimals
            ? Amount.Parse(match.Groups[1].Value + fraction.PadRight(decimals, '0'))
            : throw Refusal.BadRequest($"This token has {decimals} decimals.");
    }

    [GeneratedRegex(@"\A([0-9]{1,38})(?:\.([0-9]{1,38}))?\z")]
    private static partial Regex Decimal();

    private sealed record PageRequest(
        Address Account,
        string Token,
        bool Nudge = false,
        int Incident = 0,
        ulong Block = 0,
        Felt? Proposal = null,
        Address? GrantToken = null,
        string? GrantAmount = null
    );
}
