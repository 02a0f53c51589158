using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;

namespace Guardian.Protocol.Network;

/// <summary>Guardian's values cross Orleans in the same JSON that is stored and served.</summary>
internal static class WireFormat
{
    public const string ClusterId = "guardian";
    public const int DefaultGatewayPort = 30000;

    public static IServiceCollection AddGuardianWireFormat(
        this IServiceCollection services,
        JsonSerializerOptions options
    ) =>
        services
            .AddSingleton<IGeneralizedCopier, PassThroughCopier>()
            .AddSerializer(serializer =>
                serializer.AddJsonSerializer(
                    IsValue,
                    isCopyable: _ => false,
                    json => json.Configure(codec => codec.SerializerOptions = options)
                )
            );

    private static bool IsValue(Type type) =>
        type.Namespace?.StartsWith("Guardian.", StringComparison.Ordinal) == true
        && !type.IsInterface
        && !type.IsDefined(typeof(GenerateSerializerAttribute), inherit: false);

    /// <summary>Values are immutable, so a call within a silo needs no copy.</summary>
    private sealed class PassThroughCopier : IGeneralizedCopier
    {
        public bool IsSupportedType(Type type) => IsValue(type);

        public object? DeepCopy(object? input, CopyContext context) => input;
    }
}
