using System.Buffers.Text;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Guardians;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Votes;
using Guardian.Protocol.Words;
using Guardian.Silo.Http;
using Guardian.Starknet.Rpc;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Guardian.Silo.Pages;

/// <param name="From">The key of the node whose page sent the user here.</param>
internal sealed record AnswerRequest(Ballot Ballot, PublicKey From = default, PasskeyAssertion? Assertion = null);

/// <summary>
/// A guardian's own page. A passkey signs blind, so this guardian makes both the words and the challenge from the
/// ballot itself, and takes nothing else from whoever sent the user here.
/// </summary>
internal sealed class AnswerPageRoutes(
    IGrainFactory grains,
    NodeSettings settings,
    Site site,
    Passkeys passkeys,
    RpcClient rpc,
    TimeProvider clock
)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("page/v1/ballot", async (HttpRequest http) =>
            Json.Reply(await DescribeAsync(await Json.ReadAsync<AnswerRequest>(http)))
        );
        routes.MapPost("page/v1/answer", async (HttpRequest http) =>
            await AnswerAsync(await Json.ReadAsync<AnswerRequest>(http))
        );
        routes
            .MapPost("page/v1/passkey", async (HttpRequest http) =>
                Json.Reply(new Registered(await passkeys.RegisterAsync(await Json.ReadAsync<NewPasskey>(http))))
            )
            .RequireRateLimiting(Limits.Anonymous);
    }

    private async Task<Described> DescribeAsync(AnswerRequest request)
    {
        var (ballot, hash) = (request.Ballot, Checked.Hash(new(request.Ballot)));
        var chain = await ChainReader.ReadStateAsync(rpc, ballot.Account, default, CancellationToken.None);
        if (chain.PartyOf(settings.Identity.Key) != Party.Quorum)
            throw Refusal.BadRequest("This guardian does not guard that account.");
        if (BallotValidity.Fault(ballot, chain, clock.GetUtcNow()) is { } fault)
            throw Refusal.BadRequest(fault);

        // Only a peer's own address is a way back, so this page sends nobody to a stranger's.
        var back =
            request.From == settings.Identity.Key
                ? site.Url
                : settings.Peers.FirstOrDefault(peer => peer.Key == request.From)?.PageUrl;
        var words = BallotWords.Of(ballot);
        return new(
            words.Title,
            words.Lines,
            [.. Proposal(ballot, chain), .. NewClass(ballot, chain), .. await ConfirmedAsync(ballot)],
            Base64Url.EncodeToString(hash.ToBigEndian()),
            back is null ? null : new(back, "account")
        );
    }

    private async Task<IResult> AnswerAsync(AnswerRequest request)
    {
        var hash = Checked.Hash(new(request.Ballot));
        var passkey = await passkeys.VerifyAsync(
            request.Assertion ?? throw Refusal.BadRequest("The passkey's answer is missing."),
            hash
        );
        var reply = await grains.Guardian(settings.Identity.Key).AnswerAsync(request.Ballot, passkey);

        // The vote itself goes only to peers, who ask for it.
        return reply.Vote is not null
            ? Results.NoContent()
            : throw new Refusal(StatusCodes.Status403Forbidden, "refused", reply.Reason!);
    }

    private static IEnumerable<string> Proposal(Ballot ballot, AccountState chain)
    {
        var id = (ballot.Action as Confirm)?.Proposal ?? (ballot.Action as CancelProposal)?.Id ?? Felt.Zero;
        if (id.IsZero)
            return [];
        var proposal = chain.Proposals.FirstOrDefault(pending => pending.Id == id)
            ?? throw Refusal.BadRequest("That proposal is not pending.");
        var words = BallotWords.Of(chain.ChainId, proposal.Change);
        return [$"The proposal, by {Wording.Of(proposal.Party)}: {words.Title}.", .. words.Lines];
    }

    /// <summary>A user cannot judge a class by its hash, so this guardian says whether it knows it.</summary>
    private IEnumerable<string> NewClass(Ballot ballot, AccountState chain)
    {
        var confirmed = chain.Proposals.FirstOrDefault(pending => pending.Id == (ballot.Action as Confirm)?.Proposal);
        if ((ballot.Action.ChangeOrNull ?? confirmed?.Change) is not NewCode { ClassHash: var hash })
            return [];
        return hash == settings.AccountClass || AccountClass.Find(hash) is not null
            ? ["This guardian knows that code as Guardian's own account."]
            : ["This guardian does not know that code. It could hand all that you hold to a thief."];
    }

    /// <summary>The activity that the user is about to confirm, as this guardian saw it.</summary>
    private async Task<IEnumerable<string>> ConfirmedAsync(Ballot ballot)
    {
        if (ballot.Confirms is not { } block)
            return [];
        if (block > await grains.Follower().GetPositionAsync(ballot.Account))
        {
            throw new Refusal(
                StatusCodes.Status503ServiceUnavailable,
                "behind",
                "This guardian is still reading the chain. Try again in a moment."
            );
        }

        var account = grains.Account(ballot.Account);
        if ((await account.GetCausesAsync()).Count == 0)
            return [];
        var status = await account.GetStatusAsync();
        return [.. IncidentWords.Causes(status, settings.Display.NameOf), .. IncidentWords.Outflows(status)];
    }

    private sealed record Described(
        string Title,
        IReadOnlyList<string> Lines,
        IReadOnlyList<string> Seen,
        string Challenge,
        Uri? Back
    );

    private sealed record Registered(Felt Hash);
}
