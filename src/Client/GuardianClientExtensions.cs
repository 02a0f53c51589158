using System.Runtime.CompilerServices;
using Guardian.Protocol.Network;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;

namespace Guardian.Client;

/// <summary>Adding the client, and what is built on its calls.</summary>
public static class GuardianClientExtensions
{
    /// <summary>Adds an <see cref="IGuardianClient"/>. Its options are checked when the host starts.</summary>
    public static IServiceCollection AddGuardianClient(
        this IServiceCollection services,
        Action<GuardianClientOptions> configure
    )
    {
        services.AddLogging().AddOptions<GuardianClientOptions>().Configure(configure).ValidateOnStart();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IValidateOptions<GuardianClientOptions>, OptionsCheck>());
        services.TryAddSingleton<Connection>();
        services.TryAddSingleton<IGuardianClient>(provider => new GuardianClient(
            provider.GetRequiredService<Connection>(),
            new(provider.GetRequiredService<IOptions<GuardianClientOptions>>().Value.ApiKey?.Trim())
        ));
        return services;
    }

    /// <summary>Like <see cref="IGuardianClient.CheckPaymentAsync"/>, for a recipient that the policy may trust.</summary>
    public static async Task<PaymentCheck> CheckPaymentToAsync(
        this IGuardianClient client,
        Address account,
        Address token,
        Address recipient,
        Amount amount,
        CancellationToken cancellation = default
    )
    {
        var check = await client.CheckPaymentAsync(account, token, amount, cancellation).ConfigureAwait(false);
        if (check.Verdict is not (PaymentVerdict.Allowed or PaymentVerdict.OverCap))
            return check;
        var status = await client.GetStatusAsync(account, cancellation).ConfigureAwait(false);
        return status.Chain.Policy.Trusts(token, recipient) ? new(PaymentVerdict.Allowed, 0u, WillAsk: false) : check;
    }

    /// <summary>Every event after an id, once and in order, for as long as it takes and across any outage.</summary>
    /// <param name="client">Whose feed it is.</param>
    /// <param name="after">The id of the last event handled; 0 for the oldest that is kept.</param>
    /// <param name="cancellation">Ends the sequence, which otherwise ends only with a refusal.</param>
    public static async IAsyncEnumerable<FeedEvent> FollowAsync(
        this IGuardianClient client,
        long after,
        [EnumeratorCancellation] CancellationToken cancellation = default
    )
    {
        while (true)
        {
            IReadOnlyList<FeedEvent> events = [];
            try
            {
                events = await client
                    .GetEventsAsync(after, 500, TimeSpan.FromSeconds(10), cancellation)
                    .ConfigureAwait(false);
            }
            catch (GuardianException error)
                when (error.Error is GuardianError.Unavailable or GuardianError.TooManyRequests)
            {
                await Task.Delay(TimeSpan.FromSeconds(1), cancellation).ConfigureAwait(false);
            }

            foreach (var next in events)
            {
                after = next.Id;
                yield return next;
            }
        }
    }
}
