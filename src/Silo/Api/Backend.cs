using Guardian.Client;
using Guardian.Grains;
using Guardian.Grains.Accounts;
using Guardian.Grains.Guardians;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Actions;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Votes;
using Guardian.Starknet.Rpc;

namespace Guardian.Silo.Api;

/// <summary>
/// What one admitted tenant can do, by either route. Each call on an account first reads its status as that tenant,
/// which is refused for an account that is not the tenant's.
/// </summary>
internal sealed class Backend(
    string tenant,
    IGrainFactory grains,
    FeedStore feeds,
    IGuardianDirectory guardianDirectory,
    RpcClient rpc
) : IGuardianClient
{
    public const int MaxPage = 1000,
        MaxWaitSeconds = 20;

    public string Tenant => tenant;

    public async Task<Ballot> DraftAsync(Address account, AccountAction action, CancellationToken cancellation)
    {
        var ballot = Ballot.For(await ChainReader.ReadStateAsync(rpc, account, default, cancellation), action);
        Checked.Hash(new(ballot));
        return ballot;
    }

    public Task<Motion> EnrolAsync(SignedBallot contact, CancellationToken cancellation) =>
        grains.Account(contact.Ballot.Account).EnrolAsync(tenant, contact);

    public Task<AccountStatus> WatchAsync(
        Address account,
        Policy policy,
        Contact contact,
        CancellationToken cancellation
    ) => grains.Account(account).WatchAsync(tenant, policy, contact);

    public async Task RemoveAsync(Address account, CancellationToken cancellation)
    {
        var guardians = (await grains.Account(account).GetSummaryAsync())?.Status.Chain.Guardians.Keys ?? [];
        var rank = guardians.ToList().FindIndex(key => guardianDirectory.FindSigner(key) is not null);
        await grains.Account(account).RemoveAsync(tenant, rank < 0 ? null : rank);
    }

    public Task<AccountList> ListAccountsAsync(Address? after, int limit, CancellationToken cancellation) =>
        feeds.ListAccountsAsync(tenant, after, Page(limit));

    public Task<AccountStatus> GetStatusAsync(Address account, CancellationToken cancellation) =>
        grains.Account(account).GetStatusAsync(tenant);

    public async Task<IReadOnlyList<Headroom>> GetHeadroomAsync(Address account, CancellationToken cancellation) =>
        (await grains.Account(account).ReadStatusAsync(tenant)).Headrooms.ToArray();

    public Task<PaymentCheck> CheckPaymentAsync(
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    ) => grains.Account(account).CheckPaymentAsync(tenant, token, amount);

    public async Task<Motion> AskAheadAsync(
        Address account,
        Address token,
        Amount amount,
        CancellationToken cancellation
    )
    {
        var chain = await ReadAsync(account);
        Require(chain.Policy.CapOf(token) is not null, "The token has no cap, so there is nothing to grant.");
        Require(!amount.IsZero, "The amount is zero.");
        return await RequestAsync(Drafts.Grant(chain, token, amount));
    }

    public async Task<AccountStatus> DenyAsync(Address account, int incident, CancellationToken cancellation)
    {
        await GetStatusAsync(account, cancellation);
        await grains.Account(account).DenyAsync(incident);
        return await GetStatusAsync(account, cancellation);
    }

    public async Task<Motion?> ConfirmAsync(Address account, ulong block, CancellationToken cancellation)
    {
        var status = await grains.Account(account).ReadStatusAsync(tenant);
        var ballot = Ballot.For(status.Chain, new Confirm());
        return await grains.Account(account).ConfirmAsync(status, block, ballot, rpc, askUser: true);
    }

    public async Task<Motion> AnswerAsync(Address account, Felt motion, Answer answer, CancellationToken cancellation)
    {
        var known = (await GetStatusAsync(account, cancellation)).Motions.FirstOrDefault(one => one.Hash == motion)
            ?? throw Requests.NoSuchMotion(motion);
        return known.Stage == MotionStage.Failed
            ? throw new GuardianException(GuardianError.BadBallot, $"The motion has failed. {known.Failure}")
            : await grains.Account(account).SubmitAsync(new(known.Signed.Ballot, answer));
    }

    public async Task<Motion> StartRecoveryAsync(Address account, PublicKey newOwner, CancellationToken cancellation)
    {
        var chain = await ReadAsync(account);
        Require(
            !newOwner.IsZero && chain.PartyOf(newOwner) is null,
            "The new owner key is zero, or a party's already."
        );

        // Guardians who approve by hand need days, and the escape locks nothing that the user cannot cancel.
        return await RequestAsync(
            Ballot.For(chain, new Propose(Party.Quorum, new NewOwnerKey(newOwner)), TimeSpan.FromDays(3))
        );
    }

    public async Task<Motion> CancelRecoveryAsync(Address account, Felt recovery, CancellationToken cancellation)
    {
        var status = await grains.Account(account).ReadStatusAsync(tenant);
        if (status.Chain.Proposals.FirstOrDefault(proposal => proposal.Id == recovery) is { } pending)
            return await RequestAsync(Ballot.For(status.Chain, new CancelProposal(pending.Party, recovery)));
        return status.Motions.LastOrDefault(motion =>
            motion.Stage != MotionStage.Failed
            && motion.Signed.Ballot.Action is CancelProposal cancel
            && cancel.Id == recovery
        ) ?? await grains.Account(account).WithdrawAsync(recovery);
    }

    public async Task<Motion> SubmitAsync(SignedBallot ballot, CancellationToken cancellation)
    {
        var (account, chain) = (
            grains.Account(ballot.Ballot.Account),
            (await GetStatusAsync(ballot.Ballot.Account, cancellation)).Chain
        );
        if (!ActionReview.StartsList(chain, ballot.Ballot.Action.ChangeOrNull))
            return await account.SubmitAsync(ballot);

        var (found, gap) = await ChainReader.OrUnavailable(
            OpenAllowances.FindUnregisteredAsync(rpc, chain, cancellation)
        );
        if (found is [var open, ..])
        {
            throw new GuardianException(
                GuardianError.BadBallot,
                $"{open.Spender} holds an allowance of token {open.Token}. Set each open allowance to zero before the "
                    + "policy lists its calls."
            );
        }

        return await account.SubmitAsync(ballot) with
        {
            Warnings = gap is null ? null : new[] { gap },
        };
    }

    public Task<IReadOnlyList<FeedEvent>> GetEventsAsync(
        long after,
        int limit,
        TimeSpan wait,
        CancellationToken cancellation
    )
    {
        Require(after >= 0, "An event's id is not negative.");
        Require(wait.TotalSeconds is >= 0 and <= MaxWaitSeconds, $"A call waits from 0 to {MaxWaitSeconds} s.");
        return grains.Feed(tenant).ReadAsync(after, Page(limit), wait, cancellation);
    }

    private static int Page(int limit)
    {
        Require(limit is >= 1 and <= MaxPage, $"The limit is from 1 to {MaxPage}.");
        return limit;
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
            throw new GuardianException(GuardianError.BadRequest, otherwise);
    }

    private async Task<AccountState> ReadAsync(Address account) =>
        (await grains.Account(account).ReadStatusAsync(tenant)).Chain;

    private Task<Motion> RequestAsync(Ballot ballot) =>
        grains.Account(ballot.Account).RequestAsync(ballot, askUser: true);
}
