using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Silo.Api;
using Guardian.Silo.Http;
using Guardian.Starknet.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Pages;

/// <summary>
/// What the link in a message can do: look, lock, and start a motion that guardians still need an answer for.
/// </summary>
internal sealed class AccountPageRoutes(
    IGrainFactory grains,
    NodeSettings settings,
    Site site,
    RpcClient rpc,
    TimeProvider clock
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        Route("view", (account, _, request) => request.Nudge ? account.RetryVotesAsync() : Task.CompletedTask);
        Route("deny", DenyAsync);
        Route("confirm", ConfirmAsync);
        Route("cancel", (account, status, request) => CancelAsync(account, status, Pending(status, request)));

        void Route(string name, Func<IAccountGrain, AccountStatus, PageRequest, Task> act) =>
            routes.MapPost($"page/v1/{name}", async (HttpRequest http) =>
            {
                var request = await Json.ReadAsync<PageRequest>(http);
                var account = grains.Account(request.Account);
                if (!await account.AcceptsLinkAsync(request.Token))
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

    private static async Task DenyAsync(IAccountGrain account, AccountStatus status, PageRequest request)
    {
        await account.DenyAsync(request.Incident);
        var denied = await account.GetStatusAsync();

        // The link cannot cancel the quorum's escape, but it can put that question to the user's passkeys.
        if (
            status.Chain.ProposalOf(Party.Quorum) is { } escape
            && denied.Incident!.Causes.Any(cause => cause.Proposal == escape.Id)
        )
        {
            await CancelAsync(account, status, escape);
        }

        // It can also ask for a rotation to a recovery key that has only frozen the account, which the user may have
        // done.
        var byRecovery = denied.Incident!.Causes.Where(cause => cause.Party == Party.Recovery).ToList();
        if (
            byRecovery.Count > 0
            && byRecovery.All(cause => cause.Kind == CauseKind.Freeze)
            && !status.Chain.IsRotated
            && denied.Incident.Causes.Any(cause => cause.Key == status.Chain.Owner)
        )
        {
            await account.RequestAsync(Ballot.For(status.Chain, new Rotate()), askUser: false);
        }
    }

    private static async Task CancelAsync(IAccountGrain account, AccountStatus status, Proposal proposal)
    {
        var cancel = new CancelProposal(proposal.Party, proposal.Id);
        if (!status.Motions.Any(motion => !motion.IsFinished && motion.Signed.Ballot.Action == cancel))
            await account.RequestAsync(Ballot.For(status.Chain, cancel), askUser: false);
    }

    private Task ConfirmAsync(IAccountGrain account, AccountStatus status, PageRequest request) =>
        account.ConfirmAsync(status, request.Block, Confirmation(status, request), rpc, askUser: false);

    private static Ballot Confirmation(AccountStatus status, PageRequest request)
    {
        if (request.Proposal is not null)
            return Ballot.For(status.Chain, new Confirm(Pending(status, request).Id));

        var ballot = Ballot.For(status.Chain, new Confirm());
        if (request.GrantToken is not { } token || string.IsNullOrWhiteSpace(request.GrantAmount))
            return ballot;
        var amount = ParseAmount(request.GrantAmount.Trim(), Token.Find(status.Chain.ChainId, token)?.Decimals ?? 0);
        return amount.IsZero ? ballot : Drafts.Grant(status.Chain, token, amount);
    }

    private static Proposal Pending(AccountStatus status, PageRequest request) =>
        status.Chain.Proposals.FirstOrDefault(proposal => proposal.Id == request.Proposal)
        ?? throw Refusal.BadRequest("That proposal is no longer pending.");

    private static Amount ParseAmount(string text, int decimals)
    {
        try
        {
            return Decimals.Scale(text, decimals, "this token");
        }
        catch (FormatException error)
        {
            throw Refusal.BadRequest(error.Message);
        }
    }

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
