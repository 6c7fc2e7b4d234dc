import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CheckoutTest {
    @RegisterExtension
    final GameballSandbox gameball = new GameballSandbox();

    Shop shop() {
        return new Shop(gameball.baseUrl, gameball.apiKey, gameball.secretKey);
    }

    @Test
    void takesPointsOffThePrice() throws Exception {
        assertEquals(120 - 10, shop().pay("alice", "A-1", 120, 100, "good"));
    }

    @Test
    void chargesNothingToADeclinedCard() throws Exception {
        assertNull(shop().pay("alice", "A-1", 120, 100, "declined"));
    }

    @Test
    void showsThePoints() throws Exception {
        gameball.control("POST", "/seed", Map.of("customers", List.of(Map.of("customerId", "erin", "points", 50))));
        assertEquals(50, shop().pointsOf("erin"));
    }

    @Test
    void tellsOfAnOutage() throws Exception {
        gameball.control("POST", "/faults", Map.of("path", "/customers/*/balance", "status", 503));
        assertThrows(IOException.class, () -> shop().pointsOf("alice"));
    }
}
